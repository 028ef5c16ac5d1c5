#include "stable_law.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "fissura/base/quadrature.hpp"
#include "fissura/base/roots.hpp"

namespace fissura {

// Kanter (1975): P is the mean of `exp(-A(u) x^(-ω/(1 - ω)))` over u from 0 to π, where
// `A = (sin ωu / sin u)^(1/(1 - ω)) sin (1 - ω)u / sin ωu`. A rises without limit at π, and the
// more steeply the nearer ω is to 1, so the panels close in on that end.
double stable_below(double index, double log_x) {
  static const std::vector<QuadraturePoint> rule = gauss_rule(12);
  const double rest = 1 - index;
  const auto chance_at = [&](double u) {
    const double power = std::log(std::sin(index * u) / std::sin(u)) - index * log_x;
    return std::exp(-std::exp(power / rest) * std::sin(rest * u) / std::sin(index * u));
  };
  constexpr double least_rest = 0.01;
  constexpr double negligible = 1e-12;
  const double shrink = 1 - std::max(rest, least_rest) / 3;
  double sum = 0;
  for (double left = std::numbers::pi; left > negligible; left *= shrink) {
    const double from = std::numbers::pi - left;
    const double to = std::numbers::pi - shrink * left;
    sum += integrate(rule, from, to, chance_at);
    if (chance_at(to) < negligible) { // It only falls.
      break;
    }
  }
  return sum / std::numbers::pi;
}

double stable_log_quantile(double index, double probability) {
  // `x^-ω` is about exponential, and lies well within so many powers of e.
  constexpr double furthest = 12;
  constexpr int bits = 30;
  return find_root([&](double log_x) { return stable_below(index, log_x) - probability; },
                   -furthest / index, furthest / index, bits);
}

} // namespace fissura
