#include <algorithm>
#include <charconv>
#include <cmath>

#include "fissura/base/errors.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/roots.hpp"
#include "fissura/validation/solver.hpp"

namespace fissura {

double printed_time_factor(const Growth& growth) {
  return growth.is_tabulated() ? 1 : 1 + 1 / growth.exponent;
}

double time_factor_named(const std::string& name, const Growth& growth) {
  double factor = 0;
  if (name == "printed" || name == "1+1/n") {
    factor = printed_time_factor(growth);
  } else if (name == "derived" || name == "1-1/n") {
    factor = 2 - printed_time_factor(growth);
  } else if (std::from_chars(name.data(), name.data() + name.size(), factor).ptr !=
             name.data() + name.size()) {
    factor = 0;
  }
  if (!(factor > 0 && std::isfinite(factor))) {
    throw InputError("the μ(t) factor " + in_quotes(name) +
                     " is not a positive number; write printed "
                     "(1 + 1/n), derived (1 - 1/n, for n above 1) or a number");
  }
  return factor;
}

Solution solve(const Scenario& scenario, std::optional<double> time_factor) {
  Solution solution{
      scenario, time_factor.value_or(printed_time_factor(scenario.material.growth)), {}};
  const std::size_t times = scenario.times.size();
  for (const Crack& crack : scenario.cracks) {
    const CrackSolver solver(scenario, crack);
    CrackSolution& solved = solution.cracks.emplace_back();
    solved.grains = solver.grains();
    solved.exact.resize(times);
    solved.approximations.fill({times, solved.grains.edges.size(), std::nan("")});
    parallel_for(times, [&](std::size_t time) {
      solved.exact[time] = solver.exact(scenario.times[time]);
      const auto rows = solver.approximate(scenario.times[time], solution.time_factor);
      for (std::size_t which = 0; which < rows.size(); ++which) {
        std::ranges::copy(rows[which], solved.approximations[which][time].begin());
      }
    });
  }
  return solution;
}

std::size_t quantile_edge(std::span<const double> reach, double probability) {
  std::size_t edge = 0;
  while (edge + 1 < reach.size() && 1 - reach[edge + 1] < probability) {
    ++edge;
  }
  return edge;
}

double assembly_probability(const Scenario& scenario, std::span<const double> crack_probabilities) {
  double failed = 0;
  for (std::size_t crack = 0; crack < scenario.cracks.size(); ++crack) {
    failed +=
        (1 - failed) * scenario.cracks[crack].initiation_probability * crack_probabilities[crack];
  }
  return failed;
}

std::optional<double> exact_life(const Scenario& scenario, double risk) {
  std::vector<CrackSolver> solvers;
  for (const Crack& crack : scenario.cracks) {
    solvers.emplace_back(scenario, crack);
  }
  bool known = true;
  const auto excess = [&](double time) {
    std::vector<double> lower(solvers.size());
    std::vector<double> upper = lower;
    bool bounded = false;
    for (std::size_t crack = 0; crack < solvers.size(); ++crack) {
      const Reach reach = solvers[crack].exact(time, Effort::quick);
      const std::size_t end = reach.value.size() - 1;
      lower[crack] = reach.lower(end);
      upper[crack] = reach.method == Method::inversion ? reach.value[end] : reach.upper(end);
      bounded = bounded || reach.method == Method::bounds;
    }
    const double most = assembly_probability(scenario, upper);
    known = known && !(bounded && most >= risk && assembly_probability(scenario, lower) < risk);
    return known ? std::log(std::max(most, 1e-300) / risk) : 0;
  };
  constexpr double latest = 1e100;
  double life = infinity;
  if (excess(0) >= 0 || excess(limits::shortest_time) >= 0) {
    life = 0;
  } else if (excess(infinity) >= 0 && excess(latest) > 0) {
    life = find_positive_root(excess, limits::shortest_time, latest, 1e-7);
  }
  return known ? std::optional(life) : std::nullopt;
}

} // namespace fissura
