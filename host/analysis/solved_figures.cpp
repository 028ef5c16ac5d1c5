#include "solved_figures.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "fissura/solver/solver.hpp"
#include "importance_sampler.hpp"

namespace fissura {
namespace {

TipSpread solved_spread(const Grains& grains, const Reach& reach) {
  std::vector<double> lower(reach.value.size());
  std::vector<double> upper(reach.value.size());
  for (std::size_t edge = 0; edge < lower.size(); ++edge) {
    lower[edge] = reach.lower(edge);
    upper[edge] = reach.upper(edge);
  }
  const auto length_at = [&](double level) {
    const std::size_t least = quantile_edge(lower, level);
    const std::size_t most = quantile_edge(upper, level);
    const std::size_t allowed = reach.has_only_bounds() ? 0 : 1 + least / 20;
    return Estimate{most <= least + allowed ? grains.edges[quantile_edge(reach.value, level)] : NAN,
                    {grains.edges[least], grains.edges[most]}};
  };
  const Estimate low = length_at(0.05);
  const Estimate median = length_at(0.5);
  const Estimate high = length_at(0.95);
  return {low.value, median.value, high.value, low.interval, median.interval, high.interval};
}

double width_of(const Interval& interval) { return interval.high - interval.low; }

/// The less sure of two that fall is moved to the other, as far as its own interval allows.
void put_values_in_order(std::vector<Estimate>& failures) {
  std::vector<std::size_t> order(failures.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t time) { return std::isnan(failures[time].value); });
  std::ranges::stable_sort(order, {},
                           [&](std::size_t time) { return width_of(failures[time].interval); });
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    Estimate& own = failures[order[rank]];
    for (const std::size_t settled : std::span(order).first(rank)) {
      const double other = std::clamp(failures[settled].value, own.interval.low, own.interval.high);
      own.value = settled < order[rank] ? std::max(own.value, other) : std::min(own.value, other);
    }
  }
}

} // namespace

Estimate solved_failure(const Reach& reach) {
  const std::size_t end = reach.value.size() - 1;
  const Estimate found{reach.value[end], {reach.lower(end), reach.upper(end)}};
  if (reach.method == Method::sampled || reach.method == Method::chain) {
    return {is_supported(found) ? found.value : NAN, found.interval};
  }
  const double allowed = reach.method == Method::bounds ? 1e-6 * reach.value[end]
                                                        : std::max(1e-4, 0.025 * reach.value[end]);
  return {reach.error[end] <= allowed ? found.value : NAN, found.interval};
}

void keep_rising(std::vector<Estimate>& failures) {
  const std::vector<Estimate> found = failures;
  for (std::size_t time = 0; time < failures.size(); ++time) {
    Estimate& own = failures[time];
    for (std::size_t other = 0; other < found.size(); ++other) {
      const auto [low, high] = found[other].interval;
      if (other < time && low > own.interval.low && low < own.interval.high) {
        own.interval.low = low;
      }
      if (other > time && high < own.interval.high && high > own.interval.low) {
        own.interval.high = high;
      }
    }
    own.value = std::clamp(own.value, own.interval.low, own.interval.high);
  }
  put_values_in_order(failures);
}

CrackSummary solved_crack(const CrackSolution& solved) {
  CrackSummary crack{solved.grains.count()};
  for (const Reach& reach : solved.exact) {
    crack.failure.push_back(solved_failure(reach));
    crack.tips.push_back(solved_spread(solved.grains, reach));
  }
  if (std::ranges::count(solved.exact, Method::sampled, &Reach::method) > 0) {
    keep_rising(crack.failure);
  }
  return crack;
}

void add_shortcuts(const Scenario& scenario, std::vector<CrackSummary>& cracks) {
  if (LoadHistory(scenario).is_constant()) {
    return;
  }
  const std::vector<CrackSolver> solvers = crack_solvers(scenario);
  for (std::size_t crack = 0; crack < solvers.size(); ++crack) {
    for (const double time : scenario.times) {
      cracks[crack].shortcut.push_back(solvers[crack].shortcut(time));
    }
  }
}

bool needs_sampling(const Estimate& solved) {
  constexpr double precision = 0.02;
  constexpr double negligible = 1e-15;
  return solved.interval.high > negligible && is_wider_than(solved, precision);
}

Estimate better_of(const Estimate& solved, bool is_proved, const Estimate& sampled) {
  const Interval both{std::max(solved.interval.low, sampled.interval.low),
                      std::min(solved.interval.high, sampled.interval.high)};
  if (both.low > both.high) {
    return sampled;
  }
  if (is_proved) {
    const Estimate found{std::isnan(sampled.value) ? (both.low + both.high) / 2
                                                   : std::clamp(sampled.value, both.low, both.high),
                         both};
    return {is_supported(found) ? found.value : NAN, both};
  }
  return width_of(sampled.interval) < width_of(solved.interval) ? sampled : solved;
}

} // namespace fissura
