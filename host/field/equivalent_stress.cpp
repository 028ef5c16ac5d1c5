#include "fissura/field/equivalent_stress.hpp"

#include <algorithm>
#include <numbers>

#include "fissura/base/quadrature.hpp"

namespace fissura {
namespace {

constexpr std::size_t grid = 48;

// The mean changes fastest where a lesser stress is within 1/m of the largest, so the grid is even
// in ln(1 + m (1 - ratio)).
double grid_place(double ratio, double modulus) {
  return std::log1p(modulus * (1 - ratio)) / std::log1p(modulus) * (grid - 1);
}
double grid_ratio(std::size_t node, double modulus) {
  return std::max(
      0.0, 1 - std::expm1(static_cast<double>(node) / (grid - 1) * std::log1p(modulus)) / modulus);
}

std::vector<double> direction_averages(double modulus) {
  const std::vector<QuadraturePoint> polar =
      gauss_rule(32 + static_cast<int>(2 * std::sqrt(modulus)));
  std::vector<QuadraturePoint> around = gauss_rule(20);
  for (QuadraturePoint& point : around) {
    point.x = std::pow(std::cos(point.x * std::numbers::pi / 2), 2);
  }
  std::vector<double> logs(grid * grid);
  for (std::size_t second = 0; second < grid; ++second) {
    for (std::size_t third = second; third < grid; ++third) {
      double mean = 0;
      for (const QuadraturePoint& azimuth : around) {
        const double across =
            std::lerp(grid_ratio(third, modulus), grid_ratio(second, modulus), azimuth.x);
        mean += azimuth.weight * integrate(polar, 0, 1, [&](double cosine) {
                  return std::pow(std::lerp(across, 1.0, cosine * cosine), modulus);
                });
      }
      logs[second * grid + third] = logs[third * grid + second] = std::log(mean);
    }
  }
  return logs;
}

/// Cubic interpolation between the four nodes round a place.
struct Stencil {
  std::size_t first;
  std::array<double, 4> weights{};

  explicit Stencil(double place)
      : first(static_cast<std::size_t>(std::clamp(place - 1, 0.0, grid - 4.0))) {
    const double t = place - static_cast<double>(first);
    weights = {-(t - 1) * (t - 2) * (t - 3) / 6, t * (t - 2) * (t - 3) / 2,
               -t * (t - 1) * (t - 3) / 2, t * (t - 1) * (t - 2) / 6};
  }
};

} // namespace

EquivalentStress::EquivalentStress(Criterion criterion, double modulus, double poisson_ratio)
    : criterion_(criterion), modulus_(modulus), poisson_ratio_(poisson_ratio),
      averages_(criterion == Criterion::nsa ? direction_averages(modulus) : std::vector<double>()) {
}

double EquivalentStress::averaged_normal(double second, double third) const {
  const Stencil rows(grid_place(second, modulus_));
  const Stencil columns(grid_place(third, modulus_));
  double log_mean = 0;
  for (std::size_t node = 0; node < 16; ++node) {
    log_mean += rows.weights[node / 4] * columns.weights[node % 4] *
                averages_[(rows.first + node / 4) * grid + columns.first + node % 4];
  }
  return std::exp((log_mean - averages_.back()) / modulus_);
}

double EquivalentStress::operator()(const Vector3& principal) const {
  const double largest = std::max(principal[0], 0.0);
  if (criterion_ == Criterion::rankine || largest == 0) {
    return largest;
  }
  if (std::isnan(principal[1])) {
    throw InputError("this criterion needs all three principal stresses and the field has only s1; "
                     "add s2 and s3, or use rankine");
  }
  const double second = std::max(principal[1], 0.0) / largest;
  const double third = std::max(principal[2], 0.0) / largest;
  if (criterion_ == Criterion::pia) {
    return largest *
           std::pow(1 + std::pow(second, modulus_) + std::pow(third, modulus_), 1 / modulus_);
  }
  if (criterion_ == Criterion::nsa) {
    return largest * averaged_normal(second, third);
  }
  const double mises_squared =
      1 + second * second + third * third - second - third - second * third;
  const double mean = (1 + second + third) / 3;
  return largest * std::sqrt(2 * (1 + poisson_ratio_) * mises_squared / 3 +
                             3 * (1 - 2 * poisson_ratio_) * mean * mean);
}

} // namespace fissura
