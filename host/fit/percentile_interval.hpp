#pragma once

#include <vector>

#include "fissura/base/statistics.hpp"

namespace fissura {

/// The confidence of the intervals that come from a bootstrap.
inline constexpr double bootstrap_confidence = 0.95;

/// The central share `confidence` of some draws. A draw of NaN may lie at either end, so it counts
/// against both tails. The limits are NaN if that leaves them unknown, or if there are no draws.
Interval percentile_interval(std::vector<double> draws, double confidence);

} // namespace fissura
