#pragma once

#include <cstdint>
#include <vector>

namespace fissura {

enum class GrowthLaw : std::uint8_t { evans_wiederhorn, power, table };

/// The speed of subcritical growth, for K/Kc between `threshold_ratio` and 1.
struct Growth {
  GrowthLaw law = GrowthLaw::evans_wiederhorn;
  double velocity = 1; ///< m/s
  double exponent = 1;
  double threshold_ratio = 0.5;
  /// For a table: rising K/Kc, and speeds in m/s whose logarithm is linear in between.
  std::vector<double> ratios, speeds;

  /// The largest toughness of a grain that is crossed within `time`, divided by the K it feels.
  [[nodiscard]] double crossable_ratio(double length, double time) const;
  /// Seconds; 0 for a grain that breaks at once and infinite for one that arrests the crack.
  [[nodiscard]] double crossing_time(double length, double k, double toughness) const;
};

} // namespace fissura
