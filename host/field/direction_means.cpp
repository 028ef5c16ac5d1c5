#include "direction_means.hpp"

#include <algorithm>
#include <numbers>

#include "cubic_stencil.hpp"
#include "fissura/base/quadrature.hpp"

namespace fissura {
namespace {

// In a volume the mean depends on two numbers from 0 to 1: how far the stress is from hydrostatic,
// (s1 - s3)/(2 s1 - s3), and where s2 lies, (s1 - s2)/(s1 - s3). It changes fastest near their
// ends, so the table's nodes crowd there.

double share_at_place(double place) {
  return place * place / (place * place + (1 - place) * (1 - place));
}

double place_of_share(double share) {
  const double root = std::sqrt(std::max(share, 0.0));
  return root / (root + std::sqrt(std::max(1 - share, 0.0)));
}

CubicStencil stencil_at_share(double share, std::size_t side) {
  return {place_of_share(share) * static_cast<double>(side - 1), side};
}

} // namespace

std::vector<FlawDirection> flaw_directions(bool on_surface, int order, DirectionSpan span) {
  constexpr double right_angle = std::numbers::pi / 2;
  const std::vector<QuadraturePoint> rule = gauss_rule(order);
  // About the first axis the mean is periodic, so even steps do best.
  const int quadrants = span == DirectionSpan::mirrored ? 1 : 4;
  const int turns = on_surface ? std::min(quadrants, 2) : quadrants * ((order + 1) / 2);
  std::vector<FlawDirection> directions;
  for (int turn = 0; turn < turns; ++turn) {
    const double azimuth =
        on_surface ? 2 * right_angle * turn : quadrants * right_angle * (turn + 0.5) / turns;
    for (const QuadraturePoint& point : rule) {
      const double sine = std::sin(right_angle * point.x);
      directions.push_back(
          {{std::cos(right_angle * point.x), sine * std::cos(azimuth), sine * std::sin(azimuth)},
           point.weight * (on_surface ? 1 : right_angle * sine) / turns});
    }
  }
  return directions;
}

DirectionMeans::DirectionMeans(const FlawResponse& response, double modulus)
    : response_(response), modulus_(modulus),
      directions_(
          flaw_directions(response.on_surface, direction_order(modulus), DirectionSpan::mirrored)),
      uniaxial_(root_mean_power({1, 0, 0})),
      side_(static_cast<std::size_t>(40 + 12 * std::sqrt(modulus))),
      nodes_(response.on_surface ? 0 : side_ * side_) {}

double DirectionMeans::root_mean_power(const Vector3& principal) const {
  PowerSum sum(modulus_);
  for (const FlawDirection& direction : directions_) {
    sum.add(stress_on_flaw({principal[0], principal[1], principal[2]}, direction.normal,
                           response_.shear_weight),
            direction.weight);
  }
  return sum.weibull_stress(1);
}

double DirectionMeans::node(std::size_t row, std::size_t column) const {
  std::atomic<double>& kept = nodes_[row * side_ + column];
  double value = kept.load(std::memory_order_relaxed);
  if (value == 0) {
    const auto last = static_cast<double>(side_ - 1);
    const double spread = share_at_place(static_cast<double>(row) / last);
    const double middle = share_at_place(static_cast<double>(column) / last);
    value = root_mean_power({1 - spread, 1 - spread - middle * spread, 1 - 2 * spread}) / uniaxial_;
    kept.store(value, std::memory_order_relaxed);
  }
  return value;
}

double DirectionMeans::tabulated(const Vector3& principal) const {
  const double range = principal[0] - principal[2];
  const double size = principal[0] + range;
  const CubicStencil rows = stencil_at_share(range / size, side_);
  const CubicStencil columns =
      stencil_at_share(range > 0 ? (principal[0] - principal[1]) / range : 0, side_);
  double sum = 0;
  for (std::size_t row = 0; row < 4; ++row) {
    for (std::size_t column = 0; column < 4; ++column) {
      sum += rows.weights[row] * columns.weights[column] *
             node(rows.first + row, columns.first + column);
    }
  }
  return size * sum;
}

double DirectionMeans::equivalent(const Vector3& principal) const {
  if (!has_tension(principal)) {
    return 0;
  }
  if (principal[1] == 0 && principal[2] == 0) {
    return principal[0];
  }
  return response_.on_surface ? root_mean_power(principal) / uniaxial_ : tabulated(principal);
}

} // namespace fissura
