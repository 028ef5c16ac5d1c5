#pragma once

#include <optional>
#include <vector>

#include "fissura/base/statistics.hpp"
#include "fissura/model/scenario.hpp"

// What a laboratory would measure of a material. A crack that spans many grains waits at the
// toughest of them, so it is tougher and slower than the typical grain.

namespace fissura {

struct LongCrackSpeed {
  double k = 0;
  Estimate speed; ///< The gauge length over the median time to cross it.
};

struct LongCrack {
  double gauge_length = 0;
  /// The steady K under which half of the cracks cross the gauge length at once.
  Estimate toughness;
  std::vector<LongCrackSpeed> speeds; ///< By rising K, between the threshold and that toughness.
};

LongCrack long_crack(const Material& material, std::optional<double> gauge_length = {});

Estimate speed_over(double length, const Estimate& time);

/// One crack of that length under a steady K of 1 MPa√m, so that a factor on it is K in that unit.
Scenario gauge_specimen(const Material& material, double gauge_length);
inline constexpr double gauge_k = 1e6;

} // namespace fissura
