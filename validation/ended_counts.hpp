#pragma once

#include "fissura/plan/tally.hpp"

namespace fissura {

/// How many realisations had one ending by a time. The two differ unless a bin ends just then.
struct CountRange {
  std::uint64_t least = 0, most = 0;
};

/// From a histogram over `time_limits`, and the fine times of the same ending.
CountRange ended_by(const Counts& histogram, const TimeRanges& fine, double time);

/// The bins of `time_limits` at which the time histograms are compared: up to 24, spread over the
/// times that the tally holds. Under a changing load each costs more, and there are half as many.
std::vector<std::size_t> compared_bins(const Scenario& scenario, const CrackTally& tally);
/// Their limits.
std::vector<double> compared_times(const Scenario& scenario, const CrackTally& tally);

/// The whole of a sampled cumulative curve is within this of the true one, 95 % of the time, by the
/// inequality of Dvoretzky, Kiefer and Wolfowitz.
double sampling_band(std::uint64_t realisations);

} // namespace fissura
