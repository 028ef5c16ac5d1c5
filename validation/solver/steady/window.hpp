#pragma once

#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include "steady_problem.hpp"

namespace fissura {

/// The CDF of a sum of times, damped by `exp(-damping t / period)` and repeated with that period,
/// is a Fourier series whose terms are the sum's Laplace transform at
/// `s_k = (damping + 2 π i k) / period`. With a period of twice the time this is Abate and Whitt's
/// series. A narrow sum needs a period not much longer than its spread, so each rung of a ladder
/// has a third of the period of the last. That holds while the sum is almost never a whole period
/// short of the time.
struct Window {
  double time = 0;
  double damping = 0;
  int rung = 0;

  [[nodiscard]] double period() const { return 2 * time / std::pow(3, rung); }
  [[nodiscard]] double decay() const { return damping / period(); }
  /// Crossing times beyond this have no part in the answer.
  [[nodiscard]] double extent() const { return std::min(time + 0.25 * period(), 3 * period()); }

  /// The CDF is `exp(decay time) Σ Re(weight(k) transform(s_k))`. The time is an odd number of half
  /// periods, whence the sign.
  [[nodiscard]] std::complex<double> weight(std::size_t term) const {
    const double twice = term == 0 ? 1 : term % 2 == 0 ? 2 : -2;
    return twice / std::complex(damping, 2 * std::numbers::pi * static_cast<double>(term));
  }
};

/// A series of `terms` terms is ended smoothly, in two ways. Their difference shows its error.
struct Taper {
  double sharp, blunt;

  Taper(std::size_t term, std::size_t terms) {
    const double share = static_cast<double>(term) / static_cast<double>(terms);
    sharp = std::erfc(14 * (share - 0.65)) / 2;
    blunt = std::erfc(14 * (share - 0.4)) / 2;
  }
};

/// Weights, like `Window::weight`, for the three sums that give a value and its error.
struct TermWeights {
  std::complex<double> value, gap;
  /// The gap in the density, over the width that the series resolves. A step of the CDF exactly at
  /// the time leaves no gap in the value, but shows here.
  std::complex<double> slope_gap;

  TermWeights(const Window& window, std::size_t term, std::size_t terms) {
    const Taper taper(term, terms);
    const std::complex<double> weight = window.weight(term);
    value = weight * taper.sharp;
    gap = weight * (taper.sharp - taper.blunt);
    slope_gap = (term % 2 == 0 ? 2 : -2) * (taper.sharp - taper.blunt) / static_cast<double>(terms);
  }
};

inline double error_from_gaps(double gap, double slope_gap) {
  return 2 * std::abs(gap) + std::abs(slope_gap);
}

/// What one window says of one edge.
struct EdgeEstimate {
  double value = 0;
  double blur = 1;  ///< The error that a finer series would lessen,
  double other = 1; ///< and that from aliasing, interpolation and rounding.
  double density = 0;
  double chernoff = 0; ///< `exp(decay time) transform(s_0)`, which is an upper bound.
  bool faded = false;  ///< Whether the higher terms are next to nothing.
  Window window;

  [[nodiscard]] double error() const { return blur + other; }
  /// The probability within the width that the coarse series blurs.
  [[nodiscard]] double largest_step() const { return std::abs(density) * window.period() / 30; }
};

/// More than this is worth a finer series.
inline constexpr double tolerable_blur = 3e-5;

/// Adds to the estimates of `edges`, which rise and share a window, the high frequencies of a CDF
/// that is a staircase. The coarse series cannot see those steps, nor that it misses them.
/// It does about twice `budget` turns of one node of a crossing law by one term.
void resolve_steps(const SteadyProblem& problem, const std::vector<std::size_t>& edges,
                   std::vector<EdgeEstimate>& estimates, std::size_t budget);

} // namespace fissura
