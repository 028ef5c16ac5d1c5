#include "fissura/model/growth.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "fissura/base/kinds.hpp"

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

/// The toughness, over K, that takes just `time` to cross, were there no threshold.
double ratio_crossed_in(const Growth& growth, double length, double time) {
  const auto root = [&] { return std::pow(growth.velocity * time / length, 1 / growth.exponent); };
  switch (growth.law) {
  case GrowthLaw::evans_wiederhorn: {
    const double s = root();
    return std::isfinite(s) ? (1 + s) / (1 + growth.threshold_ratio * s) : HUGE_VAL;
  }
  case GrowthLaw::power:
    return root();
  case GrowthLaw::table:
    return 1 / ratio_for_speed(growth, length / time);
  }
  unknown_kind();
}

/// The largest toughness over K that is ever crossed. One of exactly 1/threshold_ratio arrests,
/// which matters where there is an atom.
double ever_crossable_ratio(const Growth& growth) {
  return std::max((1 - 8 * std::numeric_limits<double>::epsilon()) / growth.arrest_ratio(), 1.0);
}

} // namespace

std::string_view name_of(GrowthLaw law) {
  switch (law) {
  case GrowthLaw::evans_wiederhorn:
    return "evans-wiederhorn";
  case GrowthLaw::power:
    return "power";
  case GrowthLaw::table:
    return "table";
  }
  return {};
}

std::string_view title_of(GrowthLaw law) {
  switch (law) {
  case GrowthLaw::evans_wiederhorn:
    return "modified Evans-Wiederhorn";
  case GrowthLaw::power:
    return "power law";
  case GrowthLaw::table:
    return "a table of speeds";
  }
  unknown_kind();
}

bool Growth::is_tabulated() const {
  switch (law) {
  case GrowthLaw::evans_wiederhorn:
  case GrowthLaw::power:
    return false;
  case GrowthLaw::table:
    return true;
  }
  unknown_kind();
}

double Growth::tabulated_speed(double ratio) const {
  const auto next = static_cast<std::size_t>(
      std::upper_bound(ratios.begin() + 1, ratios.end() - 1, ratio) - ratios.begin());
  const double share = (ratio - ratios[next - 1]) / (ratios[next] - ratios[next - 1]);
  return speeds[next - 1] * std::pow(speeds[next] / speeds[next - 1], share);
}

bool Growth::has_heavy_tail() const {
  switch (law) {
  case GrowthLaw::evans_wiederhorn:
    return true;
  case GrowthLaw::power:
  case GrowthLaw::table:
    return false;
  }
  unknown_kind();
}

double Growth::least_slope() const {
  switch (law) {
  case GrowthLaw::evans_wiederhorn: {
    const double root = std::sqrt(threshold_ratio);
    return exponent * (1 + root) / (1 - root);
  }
  case GrowthLaw::power:
    return exponent;
  case GrowthLaw::table: {
    double least = HUGE_VAL;
    for (std::size_t row = 1; row < ratios.size(); ++row) {
      const double slope =
          std::log(speeds[row] / speeds[row - 1]) / (ratios[row] - ratios[row - 1]);
      least = std::min(least, slope * std::max(ratios[row - 1], threshold_ratio));
    }
    return least;
  }
  }
  unknown_kind();
}

double Growth::crossable_ratio(double length, double time) const {
  if (time == 0) {
    return 1;
  }
  return std::clamp(ratio_crossed_in(*this, length, time), 1.0, ever_crossable_ratio(*this));
}

double Growth::crossing_time(double length, double k, double toughness) const {
  if (toughness <= k) {
    return 0;
  }
  if (toughness > k * ever_crossable_ratio(*this)) {
    return HUGE_VAL;
  }
  switch (law) {
  case GrowthLaw::evans_wiederhorn: // Equations 10 and 29 of Charles et al. (2005).
    return length / velocity *
           std::pow((toughness - k) / (k - threshold_ratio * toughness), exponent);
  case GrowthLaw::power:
    return length / velocity * std::pow(toughness / k, exponent);
  case GrowthLaw::table:
    return length / tabulated_speed(k / toughness);
  }
  unknown_kind();
}

} // namespace fissura
