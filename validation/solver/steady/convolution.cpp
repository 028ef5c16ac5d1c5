#include <cmath>
#include <complex>
#include <numbers>

#include <unsupported/Eigen/FFT>

#include "fissura/base/progress.hpp"
#include "steady_problem.hpp"

namespace fissura {

// Lattice masses are damped before their Fourier transform, so what wraps round from beyond twice
// the time is negligible and a convolution is a running product.
Reach convolution_bracket(const SteadyProblem& problem, std::size_t count, double time,
                          std::size_t cells) {
  using Eigen::ArrayXcd;
  constexpr double aliasing = 1e-10;
  const Grains& grains = problem.grains;
  const auto size = static_cast<double>(cells);
  const double damping = std::pow(aliasing, 1 / (2 * size));
  const auto frequencies = static_cast<Eigen::Index>(cells) + 1;

  ArrayXcd one_cell(frequencies);
  ArrayXcd within_time(frequencies);
  for (Eigen::Index frequency = 0; frequency < frequencies; ++frequency) {
    one_cell[frequency] =
        std::polar(damping, -std::numbers::pi * static_cast<double>(frequency) / size);
    // The sum of z^-m for m from 0 to `cells`, doubled for the conjugate frequency.
    const std::complex<double> last = (frequency % 2 == 0 ? 1 : -1) / std::sqrt(aliasing);
    const double weight = frequency == 0 || frequency + 1 == frequencies ? 0.5 : 1;
    within_time[frequency] =
        (last - one_cell[frequency]) / (1.0 - one_cell[frequency]) * (weight / size);
  }

  Eigen::FFT<double> fourier;
  fourier.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  std::vector<double> ratios(cells);
  std::vector<double> masses(2 * cells, 0.0);
  ArrayXcd spectrum(frequencies);
  ArrayXcd rounded_down = ArrayXcd::Zero(frequencies);
  ArrayXcd rounded_up = rounded_down;
  std::vector<double> lower = started_beyond(grains);
  std::vector<double> upper = lower;
  Tails at_once{};
  for (std::size_t grain = 0; grain < count; ++grain) {
    check_in();
    const bool new_length = grain == 0 || grains.length(grain) != grains.length(grain - 1);
    for (std::size_t cell = 0; new_length && cell < cells; ++cell) {
      ratios[cell] = problem.growth.crossable_ratio(grains.length(grain),
                                                    time * static_cast<double>(cell + 1) / size);
    }
    if (new_length || problem.k(grain) != problem.k(grain - 1)) {
      at_once = problem.tails(problem.k(grain));
      double before = at_once.below;
      double damped = 1;
      for (std::size_t cell = 0; cell < cells; ++cell) {
        const double crossed = problem.tails(problem.k(grain) * ratios[cell]).below;
        masses[cell] = (crossed - before) * damped;
        before = crossed;
        damped *= damping;
      }
      fourier.fwd(spectrum.data(), masses.data(), static_cast<Eigen::Index>(masses.size()));
    }
    const double started = grains.start_chance(grain);
    rounded_down = (rounded_down + started) * (at_once.below + spectrum);
    rounded_up = (rounded_up + started) * (at_once.below + spectrum * one_cell);
    lower[grain + 1] += (rounded_up * within_time).real().sum();
    upper[grain + 1] += (rounded_down * within_time).real().sum();
  }
  return reach_between(lower, upper, Method::bracket);
}

} // namespace fissura
