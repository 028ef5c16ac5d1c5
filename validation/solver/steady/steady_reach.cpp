#include <algorithm>
#include <bit>
#include <cmath>

#include "fissura/solver/correlated/correlated_reach.hpp"
#include "steady_problem.hpp"

namespace fissura {
namespace {

/// Relative, of a law's own tails.
constexpr double rounding_of_law = 1e-13;

Reach closed_form(std::vector<double> value, double rounding) {
  std::vector<double> error(value.size());
  for (std::size_t edge = 0; edge < value.size(); ++edge) {
    error[edge] = value[edge] < 1 ? rounding * value[edge] : 0;
  }
  return {std::move(value), std::move(error), Method::closed_form};
}

/// With one toughness the crossing times are known. A tip reaches an edge in time if it starts at
/// or beyond some earlier one, which moves on as the edge does.
Reach certain_reach(const SteadyProblem& problem, double time) {
  const Grains& grains = problem.grains;
  const double toughness = problem.law.median();
  const std::vector<double> started = started_beyond(grains);
  std::vector<double> reach = started;
  // The times from the start of the path. A grain that takes too long is left out of them.
  std::vector<long double> clock(grains.edges.size(), 0);
  std::size_t first = 0;
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    const double own =
        problem.growth.crossing_time(grains.length(grain), problem.k(grain), toughness);
    clock[grain + 1] = clock[grain] + (own > time ? 0 : own);
    first = own > time ? grain + 1 : first;
    while (clock[grain + 1] - clock[first] > time) {
      ++first;
    }
    reach[grain + 1] = started[first];
  }
  return certain(reach, grains);
}

/// Of the edges that are wanted.
double largest_error(const Reach& reach, const Demand& demand) {
  return demand.edges == Demand::Edges::all ? std::ranges::max(reach.error) : reach.error.back();
}

} // namespace

void tighten(Reach& reach, const std::vector<double>& at_once, const std::vector<double>& bound,
             double rounding) {
  for (std::size_t edge = 1; edge < bound.size(); ++edge) {
    const double most = std::min(bound[edge], reach.upper(edge - 1));
    const double least = std::min(at_once[edge], most);
    const double slack = reach.method == Method::bracket ? 1e-9 * bound[edge] : 0;
    const double upper = std::clamp(reach.value[edge] + reach.error[edge] + slack, least, most);
    const double lower = std::clamp(reach.value[edge] - reach.error[edge] - slack, least, upper);
    const bool informative =
        reach.method == Method::inversion && reach.error[edge] < bound[edge] - least;
    reach.value[edge] =
        informative ? std::clamp(reach.value[edge], lower, upper) : (lower + upper) / 2;
    reach.error[edge] = std::max({upper - reach.value[edge], reach.value[edge] - lower,
                                  at_once[edge] < 1 ? rounding * upper : 0});
  }
  for (std::size_t edge = bound.size() - 1; edge > 1; --edge) {
    if (const double rise = reach.value[edge] - reach.value[edge - 1]; rise > 0) {
      reach.value[edge - 1] += rise;
      reach.error[edge - 1] =
          std::clamp(reach.error[edge], reach.error[edge - 1], reach.error[edge - 1] + rise);
    }
  }
}

bool has_one_value(const ToughnessLaw& law) {
  const std::vector<ToughnessAtom> atoms = law.atoms();
  return atoms.size() == 1 && atoms[0].probability > 1 - 1e-12;
}

Reach certain(std::vector<double> reach, const Grains& grains) {
  return closed_form(std::move(reach), grains.starts.empty() ? 0 : rounding_of_law);
}

Reach reach_between(const std::vector<double>& lower, const std::vector<double>& upper,
                    Method method) {
  Reach reach{lower, lower, method};
  for (std::size_t edge = 0; edge < lower.size(); ++edge) {
    reach.value[edge] = (lower[edge] + upper[edge]) / 2;
    reach.error[edge] = std::abs(upper[edge] - lower[edge]) / 2;
  }
  return reach;
}

std::vector<double> toughest_in_time(const SteadyProblem& problem, double time) {
  const Grains& grains = problem.grains;
  const double ratio = problem.growth.crossable_ratio(grains.size, time);
  std::vector<double> toughest = grains.k;
  for (double& k : toughest) {
    k *= ratio;
  }
  toughest.back() = grains.k.back() * problem.growth.crossable_ratio(grains.last_size, time);
  return toughest;
}

std::vector<double> chance_within(const SteadyProblem& problem,
                                  const std::vector<double>& toughest) {
  if (problem.correlation != nullptr) {
    Reach reach = reach_within(problem, toughest);
    for (std::size_t edge = 0; edge < reach.value.size() && reach.has_only_bounds(); ++edge) {
      reach.value[edge] = reach.upper(edge);
    }
    return reach.value;
  }
  Tails crossed{};
  double latest = NAN;
  return reach_by_product(problem.grains, [&](std::size_t grain) {
    if (toughest[grain] != latest) {
      latest = toughest[grain];
      crossed = problem.tails(latest);
    }
    return crossed.above < 0.5 ? 1.0L - crossed.above : crossed.below;
  });
}

std::vector<double> slowest_grain_bound(const SteadyProblem& problem, double time) {
  return chance_within(problem, toughest_in_time(problem, time));
}

// The limits are chosen.
bool may_be_lumpy(const SteadyProblem& problem, double time) {
  constexpr double narrow_range = 1.5;
  constexpr double smooth_range_of_times = 20;
  constexpr double many_least_times = 30;
  const ToughnessLaw& law = problem.law;
  const Growth& growth = problem.growth;
  if (law.is_listed()) {
    return true;
  }
  const double range =
      law.quantile(Tails::from_above(0.05)) / law.quantile(Tails::from_below(0.05));
  if (growth.has_heavy_tail() || range >= narrow_range) {
    return false;
  }
  // A table may have a level stretch, which gathers a lump of its own.
  if (growth.is_tabulated() && std::pow(range, growth.least_slope()) < smooth_range_of_times) {
    return true;
  }
  // The only gap is below the least time. It leaves no mark on a sum of far longer ones.
  const double least = growth.crossing_time(problem.grains.size, 1, std::nextafter(1.0, 2.0));
  return time < many_least_times * least * static_cast<double>(problem.grains.count());
}

Reach steady_reach(const SteadyProblem& problem, double time, const Demand& demand) {
  if (problem.correlation != nullptr) {
    return correlated_reach(problem, time, demand);
  }
  const std::vector<double> bound = slowest_grain_bound(problem, time);
  const double rounding = problem.table != nullptr
                              ? problem.table->relative_error(problem.grains.count())
                              : rounding_of_law;
  if (time == 0 || std::isinf(time) || problem.grains.count() == 1) {
    return closed_form(bound, rounding);
  }
  if (has_one_value(problem.law)) {
    return certain_reach(problem, time);
  }
  const std::vector<double> at_once = slowest_grain_bound(problem, 0);
  const auto count = static_cast<std::size_t>(std::ranges::find(bound, 0.0) - bound.begin()) - 1;
  if (count == 0 || at_once == bound) {
    return closed_form(bound, rounding);
  }
  const bool fails = count == problem.grains.count();
  if (demand.edges == Demand::Edges::none || (demand.edges == Demand::Edges::last && !fails)) {
    return reach_between(at_once, bound, Method::bracket);
  }

  // A few grains can leave steps and corners in the CDF, which suit a lattice better than a series.
  constexpr std::size_t few_grains = 64;
  const auto bracket = [&] {
    const std::size_t budget = demand.effort == Effort::thorough ? 1 << 21 : 1 << 18;
    const std::size_t cells = std::bit_floor(std::clamp<std::size_t>(budget / count, 4, 1 << 16));
    Reach found = convolution_bracket(problem, count, time, cells);
    tighten(found, at_once, bound, rounding);
    return found;
  };
  // Tips that start at an edge bring back the fine terms of a series, which so never die away.
  if (!problem.grains.starts.empty() && may_be_lumpy(problem, time)) {
    return bracket();
  }
  std::optional<Reach> lattice;
  if (count <= few_grains / 8 && problem.law.has_atoms()) {
    lattice = bracket();
    if (largest_error(*lattice, demand) < 1e-6) {
      return *lattice;
    }
  }
  Reach reach = invert_transform(problem, count, time, bound, demand);
  tighten(reach, at_once, bound, rounding);
  if (!lattice && count <= few_grains && largest_error(reach, demand) > 5e-5) {
    lattice = bracket();
  }
  return lattice && largest_error(*lattice, demand) < largest_error(reach, demand) ? *lattice
                                                                                   : reach;
}

} // namespace fissura
