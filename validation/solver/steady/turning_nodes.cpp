#include "turning_nodes.hpp"

namespace fissura {

TurningNodes::TurningNodes(const CrossingLaw& law, const Window& window, double base)
    : law_(law), period_(window.period()), damping_(window.damping), base_(base),
      imaginary_(law.times.size()) {
  for (std::size_t node = 0; node < law.times.size(); ++node) {
    const double share = law.times[node] / period_;
    const double sine = std::sin(std::numbers::pi * share);
    turn_real_.push_back(-2 * sine * sine);
    turn_imaginary_.push_back(-2 * sine * std::cos(std::numbers::pi * share));
    real_.push_back(law.probabilities[node] *
                    (base > 0 ? std::expm1(-damping_ * share) : std::exp(-damping_ * share)));
  }
}

void TurningNodes::seek(std::size_t term) {
  const std::complex point(damping_, 2 * std::numbers::pi * static_cast<double>(term));
  for (std::size_t node = 0; node < real_.size(); ++node) {
    const std::complex<double> own =
        law_.probabilities[node] * (std::exp(-point * (law_.times[node] / period_)) - base_);
    real_[node] = own.real();
    imaginary_[node] = own.imag();
  }
}

FISSURA_WIDE_TOO std::complex<double> TurningNodes::next() {
  const std::size_t nodes = real_.size();
  const double base = base_;
  const double* probabilities = law_.probabilities.data();
  const double* turn_real = turn_real_.data();
  const double* turn_imaginary = turn_imaginary_.data();
  double* real = real_.data();
  double* imaginary = imaginary_.data();
  double real_sum = 0;
  double imaginary_sum = 0;
#pragma omp simd reduction(+ : real_sum, imaginary_sum)
  for (std::size_t node = 0; node < nodes; ++node) {
    const double whole = real[node] + base * probabilities[node];
    const double other = imaginary[node];
    real_sum += real[node];
    imaginary_sum += other;
    real[node] += whole * turn_real[node] - other * turn_imaginary[node];
    imaginary[node] += whole * turn_imaginary[node] + other * turn_real[node];
  }
  return {real_sum, imaginary_sum};
}

} // namespace fissura
