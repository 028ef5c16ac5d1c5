#include "fissura/model/growth.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace fissura {
namespace {

/// The least K/Kc at which a table reaches a speed.
double ratio_for_speed(const Growth& growth, double speed) {
  const auto next = static_cast<std::size_t>(std::ranges::lower_bound(growth.speeds, speed) -
                                             growth.speeds.begin());
  if (next == 0 || next == growth.speeds.size()) {
    return next == 0 ? 0 : 1;
  }
  const double share = std::log(speed / growth.speeds[next - 1]) /
                       std::log(growth.speeds[next] / growth.speeds[next - 1]);
  return std::lerp(growth.ratios[next - 1], growth.ratios[next], share);
}

double tabulated_speed(const Growth& growth, double ratio) {
  const auto next = static_cast<std::size_t>(
      std::upper_bound(growth.ratios.begin() + 1, growth.ratios.end() - 1, ratio) -
      growth.ratios.begin());
  const double share =
      (ratio - growth.ratios[next - 1]) / (growth.ratios[next] - growth.ratios[next - 1]);
  return growth.speeds[next - 1] * std::pow(growth.speeds[next] / growth.speeds[next - 1], share);
}

} // namespace

double Growth::crossable_ratio(double length, double time) const {
  // A toughness of exactly K/threshold_ratio arrests, which matters where there is an atom.
  const double highest = (1 - 8 * std::numeric_limits<double>::epsilon()) / threshold_ratio;
  if (time == 0) {
    return 1;
  }
  double ratio = highest;
  if (law == GrowthLaw::table) {
    ratio = 1 / ratio_for_speed(*this, length / time);
  } else if (const double s = std::pow(velocity * time / length, 1 / exponent); std::isfinite(s)) {
    ratio = law == GrowthLaw::power ? s : (1 + s) / (1 + threshold_ratio * s);
  }
  return std::clamp(ratio, 1.0, std::max(highest, 1.0));
}

double Growth::crossing_time(double length, double k, double toughness) const {
  if (toughness <= k) {
    return 0;
  }
  if (toughness > k * crossable_ratio(length, HUGE_VAL)) {
    return HUGE_VAL;
  }
  if (law == GrowthLaw::table) {
    return length / tabulated_speed(*this, k / toughness);
  }
  const double base =
      law == GrowthLaw::power ? toughness / k : (toughness - k) / (k - threshold_ratio * toughness);
  return length / velocity * std::pow(base, exponent);
}

} // namespace fissura
