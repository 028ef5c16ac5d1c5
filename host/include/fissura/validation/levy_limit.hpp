#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "fissura/base/statistics.hpp"
#include "fissura/plan/tally.hpp"

// Annex C of Charles et al. (2005), on which μ(t) rests. Over many grains, the failure time S over
// a scale tends to the one-sided stable law of index `ω = 1/n`. And the mean of S over the time M
// of the slowest grain tends to `1/(1 - ω)`.

namespace fissura {

/// S/M among the cracks that fail at a time above 0.
struct SumOverSlowest {
  std::uint64_t count = 0;
  double mean = NAN, median = NAN;
  Interval mean_interval{1, infinity}, median_interval{1, infinity}; ///< Of 95 %.
};

/// Empty unless the run tallied it.
std::optional<SumOverSlowest> sum_over_slowest(const CrackTally& tally);

/// `1/(1 - 1/n)`. Empty unless crossing times have a tail in `t^(-1/n)`, with n above 1.
std::optional<double> limit_of_sum_over_slowest(const Growth& growth);

/// How far one crack's failure time, given that it fails, is from the stable law.
struct LevyLimit {
  std::string obstacle; ///< Why there is nothing to compare; empty if there is.
  double index = NAN;
  double log_scale = NAN; ///< The natural logarithm of the scale, in seconds.

  /// At some values of `ln(S/scale)`, the chances of being at or below. They are NaN where unknown.
  std::vector<double> log_scaled_times{}, stable{}, exact{}, sampled{};
  /// The largest of `|exact - stable|`, and the same for the samples, with its 95 % interval.
  std::optional<double> exact_gap{}, sampled_gap{};
  Interval sampled_gap_interval{0, 1};
  std::uint64_t failures = 0;
};

/// By crack.
std::vector<LevyLimit> levy_limits(const Scenario& scenario, const Tally& tally);

} // namespace fissura
