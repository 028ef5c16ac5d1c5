#pragma once

#include <array>
#include <span>
#include <vector>

#include "crossing_rule.hpp"

namespace fissura {

/// A Laplace transform at the first points of a window, and then at two real points further out.
/// Those give Chernoff bounds on how often the sum is a period short of the time.
struct Spectrum {
  static constexpr std::size_t terms = 94;
  static constexpr std::array<double, 2> probes{3, 8}; ///< As multiples of the window's decay.
  static constexpr std::size_t size = terms + probes.size();

  std::array<double, size> real{}, imaginary{};

  void add(const Spectrum& other, double factor) {
#pragma omp simd
    for (std::size_t term = 0; term < size; ++term) {
      real[term] += factor * other.real[term];
      imaginary[term] += factor * other.imaginary[term];
    }
  }
  /// The real part of the sum of the products of their terms.
  [[nodiscard]] double dot(const Spectrum& other) const {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t term = 0; term < size; ++term) {
      sum += real[term] * other.real[term] - imaginary[term] * other.imaginary[term];
    }
    return sum;
  }
  [[nodiscard]] std::complex<double> at(std::size_t term) const {
    return {real[term], imaginary[term]};
  }
  void set(std::size_t term, std::complex<double> value) {
    real[term] = value.real();
    imaginary[term] = value.imag();
  }
};

/// The transforms of grains with K from `low` to `high`, as a Chebyshev series in K.
///
/// A transform is `base + part`, with a base of 1 if the grain is usually crossed early and 0 if
/// not. The part is then small, and keeps the precision that a long product needs.
struct TransformPanel {
  double low = 0, high = 0;
  double base = 0;
  std::vector<Spectrum> part;
  /// The series of the transform's logarithm, where that converges too. With it, a product over
  /// many grains is one exponential.
  std::vector<Spectrum> logarithm;
  double error = 0; ///< Relative, that each grain adds to a probability.

  [[nodiscard]] chebyshev::Series basis(double k) const {
    return chebyshev::basis(high > low ? (2 * k - low - high) / (high - low) : 0);
  }
};

/// Panels in rising order that cover `values`, the K of some grains of one length. The panel that
/// errs most is halved until all are good, or the effort is spent.
std::vector<TransformPanel> tabulate_transforms(const SteadyProblem& problem, const Window& window,
                                                double length, std::span<const double> values,
                                                Effort effort);

} // namespace fissura
