#include "gauge.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace fissura {

double usual_gauge_length(const Material& material) {
  constexpr double millimetre = 1e-3;
  constexpr double fewest_grains = 10;
  constexpr double most_grains = 2000;
  return std::clamp(millimetre, fewest_grains * material.grain_size,
                    most_grains * material.grain_size);
}

double toughest_among(const Material& material, double length) {
  const double grains = std::max(length / material.grain_size, 1.0);
  return material.toughness_law().quantile(
      Tails::from_above(-std::expm1(-std::numbers::ln2 / grains)));
}

} // namespace fissura
