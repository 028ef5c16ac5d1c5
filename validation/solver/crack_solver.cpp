#include <algorithm>
#include <cmath>
#include <mutex>
#include <set>

#include "fissura/base/quadrature.hpp"
#include "fissura/base/require.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/model/loaded_crack.hpp"
#include "fissura/solver/history/arrival_chain.hpp"
#include "fissura/solver/steady/steady_problem.hpp"

namespace fissura {
namespace {

bool has_regular_grains(const Material& material) {
  return material.grain_lengths == GrainLengths::constant;
}

/// Equation 13 of Charles et al. (2005): `exp((1/d) ∫ ln F(ratio K(x)) dx)`, to each edge.
std::vector<double> integral_formula(const Crack& crack, const SteadyProblem& problem,
                                     double ratio) {
  const Grains& grains = problem.grains;
  static const std::vector<QuadraturePoint> short_rule = gauss_rule(2);
  static const std::vector<QuadraturePoint> long_rule = gauss_rule(6);
  const auto log_crossed = [&](double x) {
    const Tails tails = problem.tails(std::max(0.0, LoadedCrack(crack, ratio).at(x)));
    return tails.above < 0.5 ? std::log1p(-tails.above) : std::log(tails.below);
  };
  std::vector<double> reach(grains.edges.size(), 0.0);
  reach[0] = 1;
  double sum = 0;
  for (std::size_t grain = 0; grain < grains.count() && reach[grain] > negligible_reach; ++grain) {
    const std::vector<double> points =
        corners(crack.path, grains.edges[grain], grains.edges[grain + 1]);
    for (std::size_t piece = 0; piece + 1 < points.size(); ++piece) {
      const double from = std::abs(k_at(crack.path, points[piece]));
      const double to = std::abs(k_at(crack.path, points[piece + 1]));
      // An indentation's K is infinite at 0.
      const double change = from == to ? 0 : 1 - std::min(from, to) / std::max(from, to);
      const int splits = 1 + static_cast<int>(change * 100);
      const double width = (points[piece + 1] - points[piece]) / splits;
      for (int split = 0; split < splits; ++split) {
        const double start = points[piece] + split * width;
        sum += integrate(change < 3e-4 ? short_rule : long_rule, start, start + width, log_crossed);
      }
    }
    reach[grain + 1] = std::exp(sum / grains.size);
  }
  return reach;
}

} // namespace

bool has_exact_solution(const Scenario& scenario) {
  const LoadHistory history(scenario);
  return has_regular_grains(scenario.material) && timeline_of(history, infinity).is_solvable();
}

/// What the cracks of a scenario share. The table is made when it is first needed.
struct CrackSolver::Laws {
  explicit Laws(const Scenario& scenario) : law(scenario.material.toughness_law()) {
    check_microstructure(scenario.material);
    check_unconditioned(scenario);
  }

  ToughnessLaw law;
  std::once_flag once;
  std::optional<ToughnessTable> table;
};

CrackSolver::CrackSolver(const Scenario& scenario, const Crack& crack)
    : scenario_(scenario), crack_(crack), laws_(std::make_shared<Laws>(scenario)),
      grains_(cut_grains(crack, scenario.material.grain_size)) {
  check_crack(crack, scenario.material);
}

CrackSolver::CrackSolver(const CrackSolver& sibling, const Crack& crack)
    : scenario_(sibling.scenario_), crack_(crack), laws_(sibling.laws_),
      grains_(cut_grains(crack, scenario_.material.grain_size)) {
  check_crack(crack, scenario_.material);
}

std::vector<CrackSolver> crack_solvers(const Scenario& scenario) {
  check_cracks(scenario);
  const CrackSolver first(scenario, scenario.cracks[0]);
  std::vector<CrackSolver> solvers{first};
  for (std::size_t crack = 1; crack < scenario.cracks.size(); ++crack) {
    solvers.emplace_back(first, scenario.cracks[crack]);
  }
  return solvers;
}

/// A caller may change the scenario's load between questions, so it is not kept.
LoadHistory CrackSolver::history() const { return LoadHistory(scenario_); }

SteadyProblem CrackSolver::problem(double factor, bool with_table) const {
  SteadyProblem steady{laws_->law, scenario_.material.growth, grains_, factor};
  // Without deflection, the law itself is quick enough and is right to the last digits.
  if (with_table || (scenario_.material.max_deflection > 0 && grains_.count() > 200)) {
    std::call_once(laws_->once, [&] { laws_->table.emplace(laws_->law); });
    steady.table = laws_->table ? &*laws_->table : nullptr;
  }
  return steady;
}

/// Every grain that covers the line up to an edge must break. Under a constant K the first does
/// with probability F, and those that do not are a Poisson process. Otherwise K lies between the
/// least on the whole path and the largest so far, and a finite time between 0 and endurance.
Reach CrackSolver::among_poisson_grains(double factor, double time) const {
  const LoadedCrack loaded(crack_, factor);
  const double endurance = scenario_.material.growth.crossable_ratio(grains_.size, infinity);
  const SteadyProblem steady = problem(factor, false);
  const auto reach_under = [&](double k, double x) {
    const Tails tails = steady.tails(std::max(0.0, k));
    return tails.below * std::exp(-(x - crack_.start) * tails.above / grains_.size);
  };
  const double least =
      loaded.smallest(crack_.start, crack_.end) * (std::isinf(time) ? endurance : 1);
  double largest = -infinity;
  std::vector<double> lower{1};
  std::vector<double> upper{1};
  for (std::size_t edge = 1; edge < grains_.edges.size(); ++edge) {
    largest = std::max(largest, loaded.largest(grains_.edges[edge - 1], grains_.edges[edge]));
    lower.push_back(reach_under(least, grains_.edges[edge]));
    upper.push_back(reach_under(largest * (time > 0 ? endurance : 1), grains_.edges[edge]));
  }
  return reach_between(lower, upper, lower == upper ? Method::closed_form : Method::bounds);
}

Reach CrackSolver::under_constant_load(double factor, double time, const Demand& demand) const {
  if (!has_regular_grains(scenario_.material)) {
    return among_poisson_grains(factor, time);
  }
  const bool inverts = time > 0 && std::isfinite(time) && grains_.count() > 1;
  return steady_reach(problem(factor, inverts), time, demand);
}

// A higher load never slows a crack, so a history lies between constant loads: its highest for all
// the loaded time, and any other for the time spent at or above it.
Reach CrackSolver::between_constant_loads(const Timeline& timeline, const Demand& demand) const {
  const Demand quick{Effort::quick, demand.edges, demand.least_failure};
  const Reach most = under_constant_load(timeline.highest(), timeline.time_at_or_above(0), quick);
  std::vector<double> lower(most.value.size(), 0.0);
  std::vector<double> upper = lower;
  std::set factors{timeline.blocks.back().stages[0].factor, timeline.highest()};
  factors.insert(
      std::ranges::min(timeline.blocks, {},
                       [](const Timeline::Block& block) { return block.stages[0].factor; })
          .stages[0]
          .factor);
  for (const double factor : factors) {
    const Reach least = under_constant_load(factor, timeline.time_at_or_above(factor), quick);
    for (std::size_t edge = 0; edge < lower.size(); ++edge) {
      lower[edge] = std::max(lower[edge], least.lower(edge));
      upper[edge] = most.upper(edge);
    }
  }
  return reach_between(lower, upper, Method::bounds);
}

Reach CrackSolver::between_coarser(const Timeline& timeline) const {
  const Demand quick{Effort::quick};
  const Reach most = reach(harsher(timeline), quick);
  std::vector<double> upper = crossable_bound(problem(1, true), timeline);
  std::vector<double> lower(upper.size(), 0.0);
  for (const double share : {1e-3, 0.05, 1.0}) {
    const Reach least = reach(milder(timeline, share), quick);
    for (std::size_t edge = 0; edge < lower.size(); ++edge) {
      upper[edge] = std::min(upper[edge], most.upper(edge));
      lower[edge] = std::min(std::max(lower[edge], least.lower(edge)), upper[edge]);
    }
  }
  return reach_between(lower, upper, Method::bounds);
}

Reach CrackSolver::reach(const Timeline& timeline, const Demand& demand) const {
  if (const std::optional<Timeline::Stage> steady = timeline.steady()) {
    return under_constant_load(steady->factor, steady->duration, demand);
  }
  const Timeline::Stage& last = timeline.blocks.back().stages[0];
  if (std::isinf(last.duration) && last.factor == timeline.highest()) {
    return under_constant_load(last.factor, infinity, demand);
  }
  if (!has_regular_grains(scenario_.material)) {
    return between_constant_loads(timeline, demand);
  }
  if (demand.edges == Demand::Edges::none) {
    const std::vector<double> bound = crossable_bound(problem(1, true), timeline);
    return reach_between(std::vector(bound.size(), 0.0), bound, Method::bounds);
  }
  if (!timeline.is_solvable()) {
    return between_coarser(timeline);
  }
  Reach found = chain_reach(problem(1, true), timeline, demand.effort).reach;
  // Many slow grains that are alike give a sum too narrow for any grid. Bounds may then say more.
  if (std::ranges::max(found.error) > 0.02) {
    const Reach bounds = between_constant_loads(timeline, demand);
    for (std::size_t edge = 0; edge < found.value.size(); ++edge) {
      found.error[edge] = std::min(found.error[edge], 2 * bounds.error[edge]);
      found.value[edge] = std::clamp(found.value[edge], bounds.lower(edge), bounds.upper(edge));
    }
  }
  return found;
}

Reach CrackSolver::exact(double time, Effort effort) const {
  return reach(timeline_of(history(), time), {effort});
}

CrackSolver::AfterTest CrackSolver::failure_after(double test_end, double time,
                                                  Effort effort) const {
  const LoadHistory loads = history();
  const std::size_t test_step = loads.step_ending_at(test_end);
  const Timeline timeline = timeline_of(loads, time, test_step);
  if (time <= test_end || timeline.tested == timeline.blocks.size()) {
    return {0, {0, 0}};
  }
  // If the test's load simply goes on, both probabilities may be known well enough to subtract.
  if (timeline_of(loads, time).steady()) {
    const Reach all = exact(time, effort);
    const Reach lost = exact(test_end, effort);
    const double later = all.value.back() - lost.value.back();
    if (const double error = all.error.back() + lost.error.back(); error < 1e-3 * later) {
      return {later, {later - error, later + error}};
    }
  }
  const auto on_chain = [&](const Timeline& own) {
    return chain_reach(problem(1, true), own, effort);
  };
  if (has_regular_grains(scenario_.material) && timeline.tested > 0) {
    if (timeline.is_solvable()) {
      const ChainResult found = on_chain(timeline);
      return {found.after_test_value, found.after_test};
    }
    if (const Timeline most = harsher(timeline); most.tested == timeline.tested) {
      return {NAN,
              {on_chain(milder(timeline, 0.05)).after_test.low, on_chain(most).after_test.high}};
    }
  }
  const Interval all = failure(time, 0);
  const Interval lost = failure(test_end, 0);
  const Interval limits{std::max(all.low - lost.high, 0.0), std::max(all.high - lost.low, 0.0)};
  return {limits.high <= 1.001 * limits.low ? (limits.low + limits.high) / 2 : NAN, limits};
}

double CrackSolver::shortcut(double time) const {
  const Reach endurance = under_constant_load(timeline_of(history(), time).highest(), infinity, {});
  return endurance.method == Method::bounds ? NAN : endurance.value.back();
}

Interval CrackSolver::failure(double time, double least) const {
  const Reach found =
      reach(timeline_of(history(), time), {Effort::quick, Demand::Edges::last, least});
  return {found.lower(grains_.count()), found.upper(grains_.count())};
}

Interval CrackSolver::rough_failure(double time) const {
  const Reach found = reach(timeline_of(history(), time), {Effort::quick, Demand::Edges::none});
  return {found.lower(grains_.count()), found.upper(grains_.count())};
}

std::array<std::vector<double>, 3> CrackSolver::approximate(double time, double time_factor) const {
  require_within("time_factor", time_factor, bounds::finite_positive);
  const Timeline timeline = timeline_of(history(), time);
  const bool regular = has_regular_grains(scenario_.material);
  if (!timeline.steady()) {
    return {
        {{}, {}, regular ? crossable_bound(problem(1, false), timeline) : std::vector<double>()}};
  }
  const Growth& growth = scenario_.material.growth;
  const SteadyProblem steady = problem(timeline.highest(), false);
  const double loaded = timeline.time_at_or_above(0);
  return {
      integral_formula(crack_, steady,
                       steady.factor * growth.crossable_ratio(grains_.size, time_factor * loaded)),
      slowest_grain_bound(steady, time_factor * loaded),
      regular ? slowest_grain_bound(steady, loaded) : std::vector<double>()};
}

std::vector<double> CrackSolver::arrest_chances() const {
  const double ratio = history().steps()[0].factor *
                       scenario_.material.growth.crossable_ratio(grains_.size, infinity);
  const SteadyProblem steady = problem(1, false);
  std::vector<double> chances(grains_.count());
  std::ranges::transform(grains_.k, chances.begin(),
                         [&](double k) { return steady.tails(k * ratio).above; });
  return chances;
}

} // namespace fissura
