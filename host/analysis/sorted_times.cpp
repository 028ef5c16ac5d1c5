#include "sorted_times.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "fissura/analysis/summary.hpp"
#include "fissura/base/require.hpp"
#include "fissura/model/load_history.hpp"

namespace fissura {
namespace {

/// A time, and how many are at or before it.
using Knot = std::pair<double, std::uint64_t>;

/// The fine ranges, after the times of 0, if they hold all that the coarse bins do.
std::optional<TimeRanges> fine_ranges(const TimeRanges& fine, const Counts& coarse) {
  TimeRanges ranges(coarse[0] > 0 ? 1 : 0, {0, 0, coarse[0]});
  ranges.insert(ranges.end(), fine.begin(), fine.end());
  std::uint64_t total = 0;
  for (const TimeRange& range : ranges) {
    total += range.count;
  }
  return total == std::reduce(coarse.begin(), coarse.end()) ? std::optional(ranges) : std::nullopt;
}

/// The coarse bins, cut at any other times at which the count is known.
TimeRanges coarse_ranges(const Counts& coarse, std::vector<Knot> knots) {
  const std::vector<double> bin_limits = time_limits();
  std::uint64_t total = 0;
  for (std::size_t bin = 0; bin < coarse.size(); ++bin) {
    knots.emplace_back(bin_limits[bin], total += coarse[bin]);
  }
  std::ranges::sort(knots);
  TimeRanges ranges;
  Knot before{0, 0};
  for (const auto& [time, count] : knots) {
    if (count > before.second) {
      ranges.push_back({before.first, time, count - before.second});
    }
    before = {time, std::max(count, before.second)};
  }
  return ranges;
}

} // namespace

SortedTimes::SortedTimes(TimeRanges ranges) : ranges_(std::move(ranges)) {
  for (const TimeRange& range : ranges_) {
    totals_.push_back(size() + range.count);
  }
}

SortedTimes SortedTimes::arrests(const CrackTally& tally) {
  const Counts coarse = tally.arrest_times();
  const std::optional<TimeRanges> fine = fine_ranges(tally.fine_arrests, coarse);
  return SortedTimes(fine ? *fine : coarse_ranges(coarse, {}));
}

SortedTimes SortedTimes::failures(const Scenario& scenario, const CrackTally& tally) {
  const Counts coarse = tally.failure_times();
  if (const std::optional<TimeRanges> fine = fine_ranges(tally.fine_failures, coarse)) {
    return SortedTimes(*fine);
  }
  std::vector<Knot> knots;
  for (std::size_t time = 0; time < scenario.times.size(); ++time) {
    knots.emplace_back(scenario.times[time], tally.tips[time].back());
  }
  const LoadHistory history(scenario);
  const std::vector<double>& starts = history.starts();
  // A step in a cycle has its failures in many repeats, and so at no one time.
  const std::size_t known_steps = history.has_cycles() ? 0 : starts.size();
  std::uint64_t total = 0;
  for (std::size_t step = 1; step < known_steps; ++step) {
    knots.emplace_back(starts[step], total += tally.step_failures[step - 1]);
  }
  return SortedTimes(coarse_ranges(coarse, knots));
}

std::uint64_t SortedTimes::surely_by(double time) const {
  const auto next = std::ranges::upper_bound(ranges_, time, {}, &TimeRange::high);
  return next == ranges_.begin() ? 0
                                 : totals_[static_cast<std::size_t>(next - ranges_.begin()) - 1];
}

std::size_t SortedTimes::index_of(std::uint64_t rank) const {
  return static_cast<std::size_t>(std::ranges::lower_bound(totals_, rank) - totals_.begin());
}

Estimate SortedTimes::quantile(double probability) const {
  const double place = std::ceil(probability * static_cast<double>(size()));
  const std::uint64_t rank =
      std::clamp<std::uint64_t>(static_cast<std::uint64_t>(place), 1, size());
  const std::size_t index = index_of(rank);
  const TimeRange& range = ranges_[index];
  const double later = static_cast<double>(totals_[index] - rank) + 0.5;
  const RankInterval ranks = quantile_ranks(size(), probability);
  Interval limits{ranks.low == 0 ? 0 : ranges_[index_of(ranks.low)].low, infinity};
  if (ranks.high <= size()) {
    limits.high = ranges_[index_of(ranks.high)].high;
  }
  return {time_within({range.low, range.high}, 1 - later / static_cast<double>(range.count)),
          within_kernel_range(limits)};
}

Interval within_kernel_range(const Interval& times) {
  constexpr double earliest = 1e-23; // Room for 1e7 grains.
  constexpr double latest = 1e30;
  if (times.high == 0 || std::isinf(times.low)) {
    return times;
  }
  const double low = times.low < earliest ? 0 : std::min(times.low, latest);
  if (times.high > latest) {
    return {low, infinity};
  }
  return {low, std::max(times.high, earliest)};
}

double time_within(const Interval& range, double share) {
  if (range.low == 0 || std::isinf(range.high)) {
    return range.high;
  }
  constexpr double most_error = 1.018;
  const double time = range.low * std::pow(range.high / range.low, share);
  return range.high / most_error < range.low * most_error
             ? std::clamp(time, range.high / most_error, range.low * most_error)
             : time;
}

std::optional<double> time_quantile(const Counts& histogram, double probability) {
  require_within("probability", probability, bounds::probability);
  if (!histogram.empty()) {
    require_size("histogram", histogram.size(), CellLayout::time_bins, "of time_limits()");
  }
  const TimeRanges ranges = coarse_ranges(histogram, {});
  double wanted =
      probability * static_cast<double>(std::reduce(histogram.begin(), histogram.end()));
  for (const TimeRange& range : ranges) {
    const auto count = static_cast<double>(range.count);
    if (wanted <= count) {
      return time_within({range.low, range.high}, wanted / count);
    }
    wanted -= count;
  }
  return std::nullopt;
}

} // namespace fissura
