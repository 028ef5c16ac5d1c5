#include "correlated_reach.hpp"

#include <algorithm>
#include <numeric>

#include "fissura/base/progress.hpp"
#include "score_grid.hpp"

namespace fissura {
namespace {

/// In the units of `recursion_work`. Each is several seconds for one time.
constexpr double most_work_on_masses = 1e9;
constexpr double most_work_on_transforms = 1.5e8;

/// What gets under the limits, and of that, what then meets a grain above its own of `arrests`.
struct Passage {
  std::vector<double> moved; ///< By edge, as starts.hpp has it.
  double arrested = 0;       ///< Of those that have moved.
};

/// `arrests` may be empty.
Passage pass_under(const SteadyProblem& problem, std::span<const double> limits,
                   std::span<const double> arrests) {
  const Correlation& correlation = *problem.correlation;
  const Grains& grains = problem.grains;
  const std::vector<double> started = started_beyond(grains);
  const double lowest = lowest_score(limits);
  Passage passage{std::vector(grains.edges.size(), 0.0)};
  ScoreKernel kernel;
  std::vector<double> scores;
  std::vector<double> masses;
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    check_in();
    if (passage.moved[grain] + started[grain] < least_correlated_reach) {
      break;
    }
    for (std::size_t node = 0; node < masses.size() && !arrests.empty(); ++node) {
      passage.arrested += masses[node] * next_above(correlation, scores[node], arrests[grain]);
    }
    ScoreGrid grid(correlation, lowest, limits[grain], limits[grain]);
    kernel.set(correlation, scores, grid.scores);
    const double starts = grains.start_chance(grain);
    for (std::size_t node = 0; node < grid.scores.size(); ++node) {
      const ScoreKernel::Row row = kernel.row(node);
      const double started_here = starts > 0 ? starts * normal_density(grid.scores[node]) : 0;
      grid.weights[node] *= std::transform_reduce(row.values.begin(), row.values.end(),
                                                  masses.data() + row.first, started_here);
    }
    scores = std::move(grid.scores);
    masses = std::move(grid.weights);
    passage.moved[grain + 1] = std::reduce(masses.begin(), masses.end());
  }
  return passage;
}

/// By Slepian's inequality, correlation makes it likelier that every grain is under a limit of its
/// own. That is likeliest if all are alike, when the least of their chances is the whole. Neither
/// holds of a sum of times.
std::pair<std::vector<double>, std::vector<double>>
between_independent_and_alike(const Grains& grains, std::span<const Tails> crossed) {
  std::vector<double> upper = started_beyond(grains);
  double moved = 0;
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    moved = std::min(moved + grains.start_chance(grain), crossed[grain].below);
    upper[grain + 1] = std::min(upper[grain + 1] + moved, upper[grain]);
  }
  return {reach_by_product(grains, [&](std::size_t grain) { return crossed[grain].below; }), upper};
}

std::vector<double> limits_of(const Reach& reach, double (Reach::*side)(std::size_t) const) {
  std::vector<double> limits(reach.value.size());
  for (std::size_t edge = 0; edge < limits.size(); ++edge) {
    limits[edge] = (reach.*side)(edge);
  }
  return limits;
}

/// Those beyond have no part in any answer.
std::size_t grains_reached(const Reach& bound) {
  const auto is_reached = [](double reach) { return reach > least_correlated_reach; };
  return static_cast<std::size_t>(std::ranges::count_if(bound.value, is_reached)) - 1;
}

/// The chance that the crack is arrested by the very grain at which it starts.
double arrested_at_start(const Grains& grains, std::span<const double> arrests) {
  double sum = 0;
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    sum += grains.start_chance(grain) * normal_tails(arrests[grain]).above;
  }
  return sum;
}

/// Steps come from counting the slow grains, if some take no time and those all take about as long.
/// Over the 20 or more that could hide a step, a wider scatter leaves ripples of under 1e-5.
bool has_bunched_times(const SteadyProblem& problem, double time) {
  constexpr double least_scatter = 0.25;
  constexpr double one_deviation = 0.16;
  constexpr int probes = 8;
  const Grains& grains = problem.grains;
  const auto [least, most] = std::ranges::minmax(grains.k);
  if (problem.tails(most).below < least_correlated_reach) {
    return false;
  }
  for (int probe = 0; probe <= probes; ++probe) {
    const double k = std::lerp(least, most, static_cast<double>(probe) / probes);
    const Tails at_once = problem.tails(k);
    const double slow = chance_between(
        at_once, problem.tails(k * problem.growth.crossable_ratio(grains.size, time)));
    const auto time_at = [&](double share) {
      const Tails level{at_once.below + share * slow, at_once.above - share * slow};
      return problem.growth.crossing_time(grains.size, k, problem.law.quantile(level));
    };
    if (slow > 0 && time_at(1 - one_deviation) * (1 - least_scatter) <
                        time_at(one_deviation) * (1 + least_scatter)) {
      return true;
    }
  }
  return false;
}

} // namespace

bool can_follow(const Correlation& correlation, std::size_t grains) {
  return recursion_work(correlation, grains) <= most_work_on_transforms;
}

Reach reach_within(const SteadyProblem& problem, std::span<const double> toughest) {
  const Grains& grains = problem.grains;
  std::vector<Tails> crossed(grains.count());
  std::ranges::transform(toughest, crossed.begin(), [&](double k) { return problem.tails(k); });
  const auto [lower, upper] = between_independent_and_alike(grains, crossed);
  if (recursion_work(*problem.correlation, grains.count()) > most_work_on_masses) {
    return reach_between(lower, upper, Method::bounds);
  }
  std::vector<double> limits(grains.count());
  std::ranges::transform(crossed, limits.begin(), normal_score);
  const std::vector<double> moved = pass_under(problem, limits, {}).moved;
  Reach reach{started_beyond(grains), std::vector(moved.size(), 0.0), Method::quadrature};
  for (std::size_t edge = 1; edge < moved.size(); ++edge) {
    const double most = std::min(upper[edge], reach.value[edge - 1]);
    reach.value[edge] = std::min(std::max(reach.value[edge] + moved[edge], lower[edge]), most);
    reach.error[edge] = lower[edge] == 1 ? 0
                                         : grid_error(edge) * reach.value[edge] +
                                               std::min(least_correlated_reach, upper[edge]);
  }
  return reach;
}

Reach correlated_reach(const SteadyProblem& problem, double time, const Demand& demand) {
  Reach bound = reach_within(problem, toughest_in_time(problem, time));
  if (time == 0 || std::isinf(time) || problem.grains.count() == 1) {
    return bound;
  }
  const Reach at_once = reach_within(problem, toughest_in_time(problem, 0));
  const std::size_t count = grains_reached(bound);
  if (!bound.has_only_bounds() && (count == 0 || at_once.value == bound.value)) {
    return bound;
  }
  const std::vector<double> lower = limits_of(at_once, &Reach::lower);
  const std::vector<double> upper = limits_of(bound, &Reach::upper);
  const bool fails = count == problem.grains.count();
  if (demand.edges == Demand::Edges::none || (demand.edges == Demand::Edges::last && !fails) ||
      bound.has_only_bounds() || !can_follow(*problem.correlation, count)) {
    return reach_between(lower, upper, Method::bounds);
  }
  Reach reach = invert_transform(problem, count, time, upper, demand);
  for (std::size_t edge = 1; edge < upper.size(); ++edge) {
    reach.error[edge] += edge > count ? upper[edge] : least_correlated_reach;
  }
  tighten(reach, lower, upper, 0);
  return reach;
}

Endings correlated_endings(const SteadyProblem& problem, double time) {
  const Grains& grains = problem.grains;
  const Reach bound = reach_within(problem, toughest_in_time(problem, time));
  const std::size_t end = grains.count();
  Endings endings{.failed = bound.value[end], .failed_error = bound.error[end]};
  if (std::isinf(time)) {
    endings.arrested = 1 - endings.failed;
    endings.arrested_error = endings.failed_error;
    return endings;
  }
  const double endurance = problem.growth.crossable_ratio(grains.size, infinity);
  const std::vector<double> arrests =
      scores_of(problem, [&](std::size_t /*grain*/) { return endurance; });
  endings.arrested = arrested_at_start(grains, arrests);
  const std::size_t count = grains_reached(bound);
  if (time == 0 || count == 0) {
    const std::vector<double> at_once = scores_of(problem, [](std::size_t /*grain*/) { return 1; });
    endings.arrested += pass_under(problem, at_once, arrests).arrested;
    endings.arrested_error = grid_error(end) * endings.arrested + least_correlated_reach;
    return endings;
  }
  const Reach ended = invert_transform(problem, count, time, limits_of(bound, &Reach::upper),
                                       {.effort = Effort::quick, .event = Demand::Event::ends});
  const std::vector<double> started = started_beyond(grains);
  for (std::size_t edge = 1; edge < end; ++edge) {
    endings.arrested += ended.value[edge] - started[edge];
    endings.arrested_error += ended.error[edge];
  }
  if (count == end) {
    endings.failed = std::clamp(ended.value[end], 0.0, bound.upper(end));
    endings.failed_error = ended.error[end];
  } else {
    endings.failed_error = bound.upper(end);
  }
  return endings;
}

// A fine table of a smooth law is listed too, but has no peak to speak of. The limit is chosen.
bool may_hide_steps(const SteadyProblem& problem, double time) {
  constexpr double sharp_peak = 20;
  const ToughnessLaw& law = problem.law;
  if (law.has_atoms()) {
    return true;
  }
  // A table of speeds may have a level stretch, which bunches some times and not the rest.
  if (problem.growth.is_tabulated()
          ? may_be_lumpy(problem, time)
          : !problem.growth.has_heavy_tail() && has_bunched_times(problem, time)) {
    return true;
  }
  if (!law.is_listed()) {
    return false;
  }
  const double range =
      law.quantile(Tails::from_above(0.05)) - law.quantile(Tails::from_below(0.05));
  return std::ranges::any_of(problem.table->pieces(), [&](const ToughnessTable::Piece& piece) {
    return piece.mass * range > sharp_peak * (piece.high - piece.low);
  });
}

} // namespace fissura
