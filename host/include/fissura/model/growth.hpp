#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace fissura {

enum class GrowthLaw : std::uint8_t { evans_wiederhorn, power, table };

/// As scenario files spell it.
std::string_view name_of(GrowthLaw law);
/// As prose does.
std::string_view title_of(GrowthLaw law);

/// The speed of subcritical growth, for K/Kc between `threshold_ratio` and 1.
struct Growth {
  GrowthLaw law = GrowthLaw::evans_wiederhorn;
  double velocity = 1; ///< m/s
  double exponent = 1;
  double threshold_ratio = 0.5; ///< A power law may have 0, for none.
  /// For a table: rising K/Kc, and speeds in m/s whose logarithm is linear in between.
  std::vector<double> ratios, speeds;
  /// If the law is that of whole specimens, and not of grains: their toughness. Otherwise 0. It
  /// changes no result, and serves a warning.
  double specimen_toughness = 0;

  /// The K/Kc at and below which a grain arrests the crack. With no threshold it is 1e-9, which
  /// keeps ratios finite.
  [[nodiscard]] double arrest_ratio() const { return threshold_ratio > 0 ? threshold_ratio : 1e-9; }
  /// The largest toughness of a grain that is crossed within `time`, divided by the K it feels.
  [[nodiscard]] double crossable_ratio(double length, double time) const;
  /// Seconds; 0 for a grain that breaks at once and infinite for one that arrests the crack.
  [[nodiscard]] double crossing_time(double length, double k, double toughness) const;

  /// Whether `ratios` and `speeds` give the law, in place of `velocity` and `exponent`.
  [[nodiscard]] bool is_tabulated() const;
  /// Of a table, in m/s.
  [[nodiscard]] double tabulated_speed(double ratio) const;
  /// Whether the speed falls smoothly to 0 at the threshold, so that crossing times have a tail in
  /// t^(-1/exponent).
  [[nodiscard]] bool has_heavy_tail() const;
  /// Of ln(crossing time) against ln(toughness), anywhere in the subcritical range.
  [[nodiscard]] double least_slope() const;
};

} // namespace fissura
