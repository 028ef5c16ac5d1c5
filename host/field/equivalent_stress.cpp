#include "fissura/field/equivalent_stress.hpp"

#include <algorithm>
#include <numbers>

#include "cubic_stencil.hpp"
#include "direction_means.hpp"
#include "fissura/base/quadrature.hpp"
#include "fissura/base/require.hpp"

namespace fissura {
namespace {

// The mean over directions of max(σn, 0)^m, with the lesser principal stresses at ratios r2 and r3
// to the largest. In terms of A = 1 + m (1 - r), it is close to 1/sqrt(A2 A3) however large those
// are. The rest is smooth in their logarithms, and is tabulated.

constexpr double spacing = 0.06;
constexpr std::size_t grid = 240;

CubicStencil stencil_at(double logarithm) { return {logarithm / spacing, grid}; }

double grid_value(std::size_t node) { return std::exp(spacing * static_cast<double>(node)); }

/// A times the mean over the angle from the first axis, where both lesser ratios have that A.
std::vector<double> polar_means(double modulus) {
  const std::vector<QuadraturePoint> rule =
      gauss_rule(32 + static_cast<int>(2 * std::sqrt(modulus)));
  std::vector<double> means;
  for (std::size_t node = 0; node < grid; ++node) {
    const double ratio = 1 - (grid_value(node) - 1) / modulus;
    const double tensile_from = ratio < 0 ? std::sqrt(ratio / (ratio - 1)) : 0;
    means.push_back(grid_value(node) * integrate(rule, tensile_from, 1, [&](double cosine) {
                      return std::pow(std::max(std::lerp(ratio, 1.0, cosine * cosine), 0.0),
                                      modulus);
                    }));
  }
  return means;
}

/// Round the first axis, in an angle that makes the integral of 1/A even.
std::vector<double> direction_averages(double modulus) {
  const std::vector<double> polar = polar_means(modulus);
  std::vector<QuadraturePoint> around = gauss_rule(20);
  for (QuadraturePoint& point : around) {
    point.x = std::pow(std::cos(point.x * std::numbers::pi / 2), 2);
  }
  std::vector<double> means(grid * grid);
  for (std::size_t second = 0; second < grid; ++second) {
    for (std::size_t third = second; third < grid; ++third) {
      const double from = 1 / grid_value(third);
      const double to = 1 / grid_value(second);
      double mean = 0;
      for (const QuadraturePoint& azimuth : around) {
        mean +=
            azimuth.weight * stencil_at(-std::log(std::lerp(from, to, azimuth.x))).of(polar.data());
      }
      means[second * grid + third] = means[third * grid + second] = mean;
    }
  }
  return means;
}

} // namespace

EquivalentStress::EquivalentStress(Criterion criterion, double modulus, double poisson_ratio)
    : EquivalentStress({criterion, poisson_ratio}, modulus) {}

EquivalentStress::EquivalentStress(const FlawResponse& response, double modulus)
    : response_(response), modulus_(modulus) {
  require_kind("criterion", response.criterion, Criterion::batdorf);
  require_within("modulus", modulus, {0.1, 1e4, "from 0.1 to 10,000"});
  if (response.criterion == Criterion::damage || response.criterion == Criterion::batdorf) {
    require_within("poisson_ratio", response.poisson_ratio, bounds::poisson_ratio);
  }
  require_within("shear_weight", response.shear_weight, bounds::not_negative);
  if (response.criterion == Criterion::nsa && !response.on_surface) {
    averages_ = direction_averages(modulus);
  } else if (response.averages_directions()) {
    directions_ = std::make_shared<DirectionMeans>(response, modulus);
  }
}

double EquivalentStress::averaged_normal(double second, double third) const {
  const double log_second = std::log1p(modulus_ * (1 - second));
  const double log_third = std::log1p(modulus_ * (1 - third));
  const CubicStencil rows = stencil_at(log_second);
  const CubicStencil columns = stencil_at(log_third);
  double mean = 0;
  for (std::size_t row = 0; row < 4; ++row) {
    mean += rows.weights[row] * columns.of(&averages_[(rows.first + row) * grid]);
  }
  // In uniaxial tension the mean is 1/(2 m + 1).
  return std::exp((std::log(mean * (2 * modulus_ + 1)) - (log_second + log_third) / 2) / modulus_);
}

double EquivalentStress::excess(const Vector3& principal, double threshold) const {
  if (!shifts_principals()) {
    return std::max((*this)(principal)-threshold, 0.0);
  }
  return (*this)({principal[0] - threshold, principal[1] - threshold, principal[2] - threshold});
}

double EquivalentStress::operator()(const Vector3& principal) const {
  const double largest = std::max(principal[0], 0.0);
  if (response_.criterion == Criterion::rankine || largest == 0) {
    return largest;
  }
  if (std::isnan(principal[1])) {
    throw InputError("this criterion needs all three principal stresses and the field has only s1; "
                     "add s2 and s3, or use rankine");
  }
  if (directions_) {
    return directions_->equivalent(principal);
  }
  const double second = std::max(principal[1], 0.0) / largest;
  const double third = std::max(principal[2], 0.0) / largest;
  if (response_.criterion == Criterion::pia) {
    return largest *
           std::pow(1 + std::pow(second, modulus_) + std::pow(third, modulus_), 1 / modulus_);
  }
  if (response_.criterion == Criterion::nsa) {
    return largest * averaged_normal(principal[1] / largest, principal[2] / largest);
  }
  const double mises_squared =
      1 + second * second + third * third - second - third - second * third;
  const double mean = (1 + second + third) / 3;
  return largest * std::sqrt(2 * (1 + response_.poisson_ratio) * mises_squared / 3 +
                             3 * (1 - 2 * response_.poisson_ratio) * mean * mean);
}

} // namespace fissura
