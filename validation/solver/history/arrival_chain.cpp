#include "arrival_chain.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "extrapolation.hpp"
#include "fissura/base/parallel.hpp"
#include "grain_step.hpp"
#include "simpler_timelines.hpp"
#include "station_error.hpp"

namespace fissura {
namespace {

/// What the grids of one solution share.
struct Chain {
  const SteadyProblem& problem;
  const Timeline& timeline;
  TimedGrowth timed{timeline, problem.growth};
  GrainMixes mixes{problem.grains, timed};

  [[nodiscard]] ChainGrid grid(int level) const {
    return {timeline, problem.growth, problem.grains.size, level, mixes.sample()};
  }
  [[nodiscard]] std::vector<double> bound() const {
    return reach_by_product(problem.grains, [&](std::size_t grain) {
      return problem.tails(mixes.toughest(grain)).below;
    });
  }
};

/// The chance of having moved to each edge, and then that of failing after the test.
std::vector<double> chain_on_grid(const Chain& chain, int level, int density) {
  // Far below `negligible_reach`, and above the subnormal numbers, which are slow.
  constexpr double negligible_mass = 1e-280;
  const Grains& grains = chain.problem.grains;
  const ChainGrid grid = chain.grid(level);
  GrainStep step(chain.problem, chain.timed, chain.mixes, grid, level,
                 chain.mixes.stations(density));
  std::vector<double> arrival(grid.nodes().size());
  std::vector<double> next = arrival;
  std::vector<double> found(grains.edges.size() + 1);
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    if (found[grain] + grains.start_chance(grain) < negligible_reach) {
      std::ranges::fill(arrival, 0);
      continue;
    }
    arrival[0] += grains.start_chance(grain);
    step.cross(grain, arrival, next);
    std::ranges::transform(next, arrival.begin(),
                           [](double mass) { return mass > negligible_mass ? mass : 0; });
    const double moved = std::reduce(arrival.begin(), arrival.end());
    found[grain + 1] = moved < negligible_reach ? 0 : moved;
  }
  for (std::size_t node = 0; node < arrival.size() && found[grains.count()] > 0; ++node) {
    found.back() += grid.nodes()[node].block >= chain.timeline.tested ? arrival[node] : 0;
  }
  return found;
}

/// The `doubt` of `extrapolate`. The shares are chosen, not derived.
double doubt_of_trend(const ToughnessLaw& law) {
  constexpr double with_atoms = 2;
  constexpr double with_corners = 0.3;
  constexpr double smooth = 0.03;
  if (law.has_atoms()) { // The answer jumps with the grid, so three values can line up by chance.
    return with_atoms;
  }
  if (law.is_listed()) { // The density has steps, which fall anywhere in the cells.
    return with_corners;
  }
  return smooth;
}

/// Of the three grids at scale 1. `extrapolate` needs this ratio.
constexpr std::array chain_levels{2, 3, 4};

/// None if nothing is interpolated. The aims are chosen.
std::optional<StationError> station_error(const Chain& chain, Effort effort) {
  const auto adds_stations = [&](int density) {
    return chain.mixes.stations(density).size() >
           chain.mixes.stations(density / StationError::growth).size();
  };
  if (GrainStep::follows_atoms(chain.problem) || !adds_stations(StationError::growth)) {
    return std::nullopt;
  }
  const auto coarsest_at = [&](int density) {
    return density == 1 || adds_stations(density) ? chain_on_grid(chain, chain_levels[0], density)
                                                  : std::vector<double>();
  };
  constexpr double thorough_change = 2e-3;
  constexpr double quick_change = 1e-2;
  return StationError(coarsest_at, effort == Effort::thorough ? thorough_change : quick_change);
}

/// The values of `chain_on_grid` in the limit of fine grids.
std::vector<Extrapolated>
extrapolated_chain(const Chain& chain, const std::optional<StationError>& stations, int scale) {
  std::array<std::vector<double>, chain_levels.size()> grids;
  parallel_for(grids.size(), [&](std::size_t turn) {
    const std::size_t index =
        grids.size() - 1 - turn; // The finest takes longest, so it goes first.
    const int level = scale * chain_levels[index];
    if (stations && level == chain_levels[0]) {
      grids[index] = stations->coarsest();
    } else {
      grids[index] = chain_on_grid(chain, level, stations ? stations->density() : 1);
    }
  });
  const double doubt = doubt_of_trend(chain.problem.law);
  std::vector<Extrapolated> values;
  for (std::size_t index = 0; index < grids[0].size(); ++index) {
    values.push_back(extrapolate(grids[0][index], grids[1][index], grids[2][index], doubt));
  }
  return values;
}

/// Keeps the values within what is certain: reach is at most `bound`, and never rises.
ChainResult within_bounds(const Chain& chain, const std::vector<double>& bound,
                          const std::vector<Extrapolated>& values) {
  ChainResult result{{bound, std::vector(bound.size(), 0.0), Method::chain}};
  const std::vector<double> started = started_beyond(chain.problem.grains);
  for (std::size_t edge = 1; edge < bound.size(); ++edge) {
    const Extrapolated moved = values[edge];
    const double own = std::min(moved.value + started[edge], bound[edge]);
    const double value = std::min(own, result.reach.value[edge - 1]);
    result.reach.value[edge] = value;
    // The grids may all miss what only a sliver of toughness allows.
    const double error =
        moved.value > 0 ? moved.error + (own - value) : std::max(bound[edge] - started[edge], 0.0);
    result.reach.error[edge] = std::min(error, std::max(value, bound[edge] - value));
  }
  const Extrapolated after = values.back();
  result.after_test_value = after.value;
  result.after_test = {std::max(after.value - after.error, 0.0),
                       std::min(after.value + after.error, bound.back())};
  return result;
}

/// Whether the error is worth finer grids. The aims are chosen: 0.3 % for the survivors of a proof
/// test; otherwise, just under 0.1 % of the failure probability and 0.001 in any reach.
bool needs_finer_grids(const ChainResult& result, const Timeline& timeline) {
  if (timeline.tested > 0) {
    constexpr double highest_over_value = 1.003;
    return result.after_test.high > highest_over_value * result.after_test_value;
  }
  constexpr double share_of_failure = 8e-4;
  constexpr double error_in_reach = 1e-3;
  const Reach& reach = result.reach;
  return reach.error.back() > share_of_failure * reach.value.back() ||
         std::ranges::max(reach.error) > error_in_reach;
}

} // namespace

std::vector<double> crossable_bound(const SteadyProblem& problem, const Timeline& timeline) {
  // Under several loads each grain needs a search of its own, for which a long record is too long.
  if (problem.grains.by_load.size() > 1 && !timeline.is_solvable()) {
    return Chain{problem, harsher(timeline)}.bound();
  }
  return Chain{problem, timeline}.bound();
}

ChainResult chain_reach(const SteadyProblem& problem, const Timeline& timeline, Effort effort) {
  const Chain chain{problem, timeline};
  const std::vector<double> bound = chain.bound();
  const std::optional<StationError> stations = station_error(chain, effort);
  std::vector<Extrapolated> values = extrapolated_chain(chain, stations, 1);
  constexpr int finer_scale = 2;
  // A grain can cost the square of the nodes. This limit on them is chosen.
  constexpr std::size_t most_nodes = 1000;
  if (effort == Effort::thorough &&
      needs_finer_grids(within_bounds(chain, bound, values), timeline) &&
      chain.grid(finer_scale * chain_levels.back()).nodes().size() <= most_nodes) {
    values = extrapolated_chain(chain, stations, finer_scale);
  }
  return within_bounds(chain, bound, stations ? stations->corrected(values) : values);
}

} // namespace fissura
