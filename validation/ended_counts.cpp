#include "ended_counts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fissura {

CountRange ended_by(const Counts& histogram, const TimeRanges& fine, double time) {
  static const std::vector<double> bin_limits = time_limits();
  const auto bin = std::ranges::lower_bound(bin_limits, time) - bin_limits.begin();
  const std::uint64_t with_bin = std::reduce(histogram.begin(), histogram.begin() + bin + 1);
  const auto place = static_cast<std::size_t>(bin);
  if (bin_limits[place] == time) {
    return {with_bin, with_bin};
  }
  CountRange finely{histogram[0], histogram[0]};
  std::uint64_t held = histogram[0];
  for (const TimeRange& range : fine) {
    held += range.count;
    finely.least += range.high <= time ? range.count : 0;
    finely.most += range.low < time || range.high <= time ? range.count : 0;
  }
  // An archive of release 0.1 has no fine times.
  const bool holds_all = held == std::reduce(histogram.begin(), histogram.end());
  return holds_all ? finely : CountRange{with_bin - histogram[place], with_bin};
}

std::vector<std::size_t> compared_bins(const Scenario& scenario, const CrackTally& tally) {
  const std::size_t most = scenario.service.size() == 1 ? 22 : 10;
  const std::size_t last = tally.length_time.columns - 1;
  std::size_t low = last;
  std::size_t high = 1;
  for (std::size_t cell = 0; cell < tally.length_time.items.size(); ++cell) {
    if (const std::size_t bin = cell % (last + 1); bin > 0 && tally.length_time.items[cell] > 0) {
      low = std::min(low, bin);
      high = std::max(high, bin);
    }
  }
  std::vector<std::size_t> bins{0};
  const std::size_t stride = low < high ? (high - low) / most + 1 : 1;
  for (std::size_t bin = std::max<std::size_t>(low - 1, 1); bin <= std::min(high, last - 1);
       bin += stride) {
    bins.push_back(bin);
  }
  bins.push_back(last);
  return bins;
}

std::vector<double> compared_times(const Scenario& scenario, const CrackTally& tally) {
  const std::vector<double> bin_limits = time_limits();
  std::vector<double> times;
  for (const std::size_t bin : compared_bins(scenario, tally)) {
    times.push_back(bin_limits[bin]);
  }
  return times;
}

double sampling_band(std::uint64_t realisations) {
  constexpr double misses = 0.05;
  return std::sqrt(std::log(2 / misses) / (2 * static_cast<double>(realisations)));
}

} // namespace fissura
