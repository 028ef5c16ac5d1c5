#include <algorithm>
#include <cmath>
#include <numeric>

#include "fissura/validation/levy_limit.hpp"

namespace fissura {
namespace {

/// The bin that holds the sample of this rank, counted from 1.
Interval bin_of_rank(const Counts& counts, const std::vector<double>& bins, std::uint64_t rank) {
  std::uint64_t so_far = 0;
  for (std::size_t bin = 0; bin < counts.size(); ++bin) {
    so_far += counts[bin];
    if (so_far >= rank) {
      return {bin == 0 ? 1 : bins[bin - 1], bins[bin]};
    }
  }
  return {1, infinity};
}

/// From the middles of the bins, which are 6 % to 12 % of the excess wide.
double variance_of(const Counts& counts, const std::vector<double>& bins, double total) {
  const auto middle = [&](std::size_t bin) {
    return ((bin == 0 ? 1 : bins[bin - 1]) + bins[bin]) / 2;
  };
  double mean = 0;
  for (std::size_t bin = 0; bin < counts.size(); ++bin) {
    mean += static_cast<double>(counts[bin]) * middle(bin) / total;
  }
  double squares = 0;
  for (std::size_t bin = 0; bin < counts.size(); ++bin) {
    // Within a bin the samples are taken to be even.
    const double half_width = bins[bin] - middle(bin);
    squares += static_cast<double>(counts[bin]) *
               (std::pow(middle(bin) - mean, 2) + half_width * half_width / 3);
  }
  return squares / (total - 1);
}

} // namespace

std::optional<SumOverSlowest> sum_over_slowest(const CrackTally& tally) {
  const SlowestTally& slowest = tally.slowest;
  if (slowest.counts.empty()) {
    return std::nullopt;
  }
  SumOverSlowest found{std::reduce(slowest.counts.begin(), slowest.counts.end())};
  if (found.count == 0) {
    return found;
  }
  const std::vector<double> bins = slowest_limits();
  const auto total = static_cast<double>(found.count);
  const double excess = static_cast<double>(slowest.whole_excess) +
                        static_cast<double>(slowest.fraction_excess) * SlowestTally::fraction_unit;
  found.mean = 1 + excess / total;
  // The ratio is skewed, so a few samples do not show its spread.
  constexpr std::uint64_t fewest_for_interval = 100;
  if (found.count >= fewest_for_interval) {
    constexpr double rounding = 1e-5; // Of the kernels' times, and of the excess to its unit.
    const double error = student_quantile(0.975, total - 1) *
                             std::sqrt(variance_of(slowest.counts, bins, total) / total) +
                         rounding * found.mean;
    found.mean_interval = {std::max(found.mean - error, 1.0), found.mean + error};
  }
  const Interval middle = bin_of_rank(slowest.counts, bins, (found.count + 1) / 2);
  const RankInterval ranks = quantile_ranks(found.count, 0.5);
  found.median = (middle.low + middle.high) / 2;
  found.median_interval = {bin_of_rank(slowest.counts, bins, ranks.low).low,
                           bin_of_rank(slowest.counts, bins, ranks.high).high};
  return found;
}

std::optional<double> limit_of_sum_over_slowest(const Growth& growth) {
  if (!growth.has_heavy_tail() || growth.exponent <= 1) {
    return std::nullopt;
  }
  return 1 / (1 - 1 / growth.exponent);
}

} // namespace fissura
