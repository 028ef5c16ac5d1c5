#pragma once

#include "fissura/analysis/estimate.hpp"
#include "fissura/plan/tally.hpp"

namespace fissura {

/// The arrest times or the failure times of one crack, by rank, as closely as a tally knows them.
class SortedTimes {
public:
  static SortedTimes arrests(const CrackTally& tally);
  static SortedTimes failures(const Scenario& scenario, const CrackTally& tally);

  [[nodiscard]] std::uint64_t size() const { return totals_.empty() ? 0 : totals_.back(); }
  [[nodiscard]] const TimeRanges& ranges() const { return ranges_; }
  /// How many are surely at or before `time`.
  [[nodiscard]] std::uint64_t surely_by(double time) const;

  /// Its interval holds the sampling error and the width of the bins. There must be some times.
  [[nodiscard]] Estimate quantile(double probability) const;

private:
  explicit SortedTimes(TimeRanges ranges);

  [[nodiscard]] std::size_t index_of(std::uint64_t rank) const;

  TimeRanges ranges_;
  Counts totals_; ///< Up to and with each range.
};

/// The kernels hold a grain's crossing time between about 1e-30 and 1e30 s, so a sampled time
/// beyond those is only a limit. This opens the interval on that side.
Interval within_kernel_range(const Interval& times);

/// The time so far through a range, kept within 2 % of both ends where the range allows it.
double time_within(const Interval& range, double share);

} // namespace fissura
