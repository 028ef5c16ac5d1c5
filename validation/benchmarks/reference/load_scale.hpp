// The factor on all loads that gives roughly a wanted failure probability, for making scenarios.
// It rests on Chernoff's bound for the sum of the crossing times, each taken from time 0.
#pragma once

#include "limit.hpp"

namespace reference {

inline double rough_chance(Problem& problem, double scale, double time) {
  constexpr std::size_t most_groups = 24;
  constexpr std::array tilts{0.0, 1.0, 3.0, 10.0, 30.0, 1e2, 3e2, 1e3, 3e3, 1e4, 1e5};
  const Path& path = problem.path;
  const std::size_t groups = std::min(path.cells(), most_groups);
  auto log_bounds = tilts;
  std::array<double, tilts.size()> log_hardest{};
  double chance = path.starts.back();
  for (std::size_t group = groups; group-- > 0;) {
    const std::size_t from = group * path.cells() / groups,
                      to = (group + 1) * path.cells() / groups;
    const auto count = static_cast<double>(to - from);
    Grain grain = path.grain(static_cast<double>(from), count);
    grain.length /= count;
    for (double& k : grain.k)
      k *= scale;
    Limit limit(problem, grain, 0, time, {});
    limit.narrow(1e-3);
    const double crossable = limit.found.low_share;
    if (crossable <= 0)
      break;
    std::array<double, tilts.size()> means{};
    for (std::size_t slice = 0; slice < slices; ++slice) {
      const double toughness =
          problem.toughness.quantile(crossable * (cuts[slice] + cuts[slice + 1]) / 2);
      const double share = std::min(problem.service.exit(grain, toughness, 0, time) / time, 1.0);
      for (std::size_t tilt = 0; tilt < tilts.size(); ++tilt)
        means[tilt] += crossable * (cuts[slice + 1] - cuts[slice]) * std::exp(-tilts[tilt] * share);
    }
    double least = 0;
    for (std::size_t tilt = 0; tilt < tilts.size(); ++tilt) {
      const double log_mean = std::log(std::max(means[tilt], 1e-300));
      log_bounds[tilt] += count * (path.poisson ? means[tilt] - 1 : log_mean);
      if (path.poisson)
        log_hardest[tilt] = std::min(log_hardest[tilt], log_mean);
      if (means[tilt] > 1e-300)
        least = std::min(least, log_bounds[tilt] + log_hardest[tilt]);
    }
    for (std::size_t edge = from; edge < to; ++edge)
      chance += path.starts[edge] * std::exp(least);
  }
  return chance;
}

inline double load_scale(Problem& problem, double time, double wanted) {
  double low = 1e-3, high = 30;
  while (high > low * 1.0001) {
    const double middle = std::sqrt(low * high);
    (rough_chance(problem, middle, time) < wanted ? low : high) = middle;
  }
  return high;
}

} // namespace reference
