#include "curves.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fissura {

std::vector<double> reach_shares(std::span<const std::uint64_t> tips) {
  const Counts counts = reach_counts(tips);
  std::vector<double> shares;
  for (const std::uint64_t count : counts) {
    shares.push_back(static_cast<double>(count) / static_cast<double>(counts[0]));
  }
  return shares;
}

std::vector<double> reach_residuals(std::span<const std::uint64_t> tips, const Reach& exact) {
  const auto realisations = static_cast<double>(std::reduce(tips.begin(), tips.end()));
  std::vector<double> residuals = reach_shares(tips);
  for (std::size_t edge = 0; edge < residuals.size(); ++edge) {
    const double sampled = residuals[edge];
    const double nearest = std::clamp(sampled, exact.lower(edge), exact.upper(edge));
    const double variance = realisations * nearest * (1 - nearest);
    residuals[edge] =
        variance < 10 ? NAN : realisations * (sampled - nearest) / std::sqrt(variance);
  }
  return residuals;
}

std::vector<double> shares_after(const Counts& histogram, double realisations) {
  std::uint64_t left = std::reduce(histogram.begin(), histogram.end());
  std::vector<double> shares;
  for (const std::uint64_t count : histogram) {
    left -= count;
    shares.push_back(static_cast<double>(left) / realisations);
  }
  return shares;
}

std::vector<double> shares_up_to(const Counts& histogram, double realisations) {
  std::uint64_t so_far = 0;
  std::vector<double> shares;
  for (const std::uint64_t count : histogram) {
    so_far += count;
    shares.push_back(static_cast<double>(so_far) / realisations);
  }
  return shares;
}

std::vector<LengthBar> length_bars(std::span<const double> reach, std::size_t first,
                                   std::size_t end, std::size_t span) {
  std::vector<LengthBar> bars;
  for (std::size_t from = first; from < end; from += span) {
    const std::size_t to = std::min(from + span, end);
    bars.push_back({from, to, reach[from] - (to < reach.size() ? reach[to] : 0)});
  }
  return bars;
}

std::vector<LengthBar> usual_lengths(std::span<const std::uint64_t> tips) {
  constexpr double tail = 5e-4;
  const std::vector<double> reach = reach_shares(tips);
  std::size_t first = 0;
  std::size_t last = reach.size() - 1;
  while (first < last && 1 - reach[first + 1] <= tail) {
    ++first;
  }
  while (last > first && reach[last] <= tail) {
    --last;
  }
  return length_bars(reach, first, last + 1, (last - first) / 10 + 1);
}

std::vector<double> effective_thresholds(const Solution& solution,
                                         const std::vector<double>& times) {
  const Material& material = solution.scenario.material;
  std::vector<double> thresholds;
  for (const double time : times) {
    thresholds.push_back(
        1 / material.growth.crossable_ratio(material.grain_size, solution.time_factor * time));
  }
  return thresholds;
}

} // namespace fissura
