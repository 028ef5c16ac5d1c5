#pragma once

#include <string_view>

namespace fissura {

/// The values that a number may take.
struct Bounds {
  static constexpr double huge = 1e30;

  double low = -huge;
  double high = huge;
  std::string_view words = "of a sensible size, under 1e30";

  /// Never for NaN.
  [[nodiscard]] constexpr bool hold(double value) const { return value >= low && value <= high; }
};

namespace bounds {
inline constexpr Bounds any{};
inline constexpr Bounds positive{1e-30, Bounds::huge, "above 0 (and from 1e-30 to 1e30 in SI)"};
inline constexpr Bounds not_negative{0, Bounds::huge, "0 or more (and under 1e30 in SI)"};
inline constexpr Bounds probability{0, 1, "from 0 to 1"};
inline constexpr Bounds fraction{1e-30, 1 - 1e-16, "between 0 and 1, both excluded"};
} // namespace bounds

} // namespace fissura
