#include <algorithm>
#include <bit>
#include <cmath>

#include "steady_problem.hpp"

namespace fissura {
namespace {

Reach closed_form(std::vector<double> value, double rounding) {
  std::vector<double> error(value.size());
  for (std::size_t edge = 0; edge < value.size(); ++edge) {
    error[edge] = value[edge] < 1 ? rounding * value[edge] : 0;
  }
  return {std::move(value), std::move(error), Method::closed_form};
}

/// With one toughness the crossing times are known, and only need adding up.
Reach certain_reach(const SteadyProblem& problem, double time) {
  const double toughness = problem.law.median();
  std::vector<double> reach(problem.grains.edges.size(), 0.0);
  long double clock = 0;
  for (std::size_t edge = 0; edge < reach.size() && clock <= time; ++edge) {
    reach[edge] = 1;
    if (edge < problem.grains.count()) {
      clock +=
          problem.growth.crossing_time(problem.grains.length(edge), problem.k(edge), toughness);
    }
  }
  return closed_form(reach, 0);
}

/// Keeps a result within what is certain: reach lies between two products, and falls with length.
/// An estimate whose error spans all of that gives way to the middle of it.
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

/// Of the edges that are wanted.
double largest_error(const Reach& reach, const Demand& demand) {
  return demand.edges == Demand::Edges::all ? std::ranges::max(reach.error) : reach.error.back();
}

} // namespace

Reach reach_between(const std::vector<double>& lower, const std::vector<double>& upper,
                    Method method) {
  Reach reach{lower, lower, method};
  for (std::size_t edge = 0; edge < lower.size(); ++edge) {
    reach.value[edge] = (lower[edge] + upper[edge]) / 2;
    reach.error[edge] = std::abs(upper[edge] - lower[edge]) / 2;
  }
  return reach;
}

std::vector<double> slowest_grain_bound(const SteadyProblem& problem, double time) {
  const Grains& grains = problem.grains;
  const double ratio = problem.growth.crossable_ratio(grains.size, time);
  std::vector<double> reach(grains.edges.size(), 0.0);
  long double product = 1;
  Tails crossed{};
  reach[0] = 1;
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    const bool last = grain + 1 == grains.count();
    if (last || grain == 0 || grains.k[grain] != grains.k[grain - 1]) {
      crossed =
          problem.tails(problem.k(grain) *
                        (last ? problem.growth.crossable_ratio(grains.last_size, time) : ratio));
    }
    product *= crossed.above < 0.5 ? 1.0L - crossed.above : crossed.below;
    if (product < negligible_reach) {
      break;
    }
    reach[grain + 1] = static_cast<double>(product);
  }
  return reach;
}

Reach steady_reach(const SteadyProblem& problem, double time, const Demand& demand) {
  const std::vector<double> bound = slowest_grain_bound(problem, time);
  const double rounding =
      problem.table != nullptr ? problem.table->relative_error(problem.grains.count()) : 1e-13;
  if (time == 0 || std::isinf(time) || problem.grains.count() == 1) {
    return closed_form(bound, rounding);
  }
  if (problem.law.atoms().size() == 1 && problem.law.atoms()[0].probability > 1 - 1e-12) {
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
    const std::size_t cells = std::bit_floor(std::min<std::size_t>(budget / count, 1 << 16));
    Reach found = convolution_bracket(problem, count, time, cells);
    tighten(found, at_once, bound, rounding);
    return found;
  };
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
