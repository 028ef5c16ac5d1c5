#include <algorithm>
#include <charconv>
#include <cmath>

#include "fissura/base/errors.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/base/require.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/solver/formulas.hpp"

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

Solution solve_exactly(const Scenario& scenario, std::optional<double> time_factor) {
  check_solved_times(scenario.times);
  Solution solution{
      scenario, time_factor.value_or(printed_time_factor(scenario.material.growth)), {}};
  const std::size_t times = scenario.times.size();
  const std::vector<CrackSolver> solvers = crack_solvers(scenario);
  for (const CrackSolver& solver : solvers) {
    CrackSolution& solved = solution.cracks.emplace_back();
    solved.grains = solver.grains();
    solved.exact.resize(times);
    solved.approximations.fill({times, solved.grains.edges.size(), std::nan("")});
  }
  Task solving("solving", solvers.size() * times);
  parallel_for(solvers.size() * times, [&](std::size_t task) {
    const CrackSolver& solver = solvers[task / times];
    CrackSolution& solved = solution.cracks[task / times];
    const std::size_t time = task % times;
    solved.exact[time] = solver.exact(scenario.times[time]);
    solving.advance();
  });
  return solution;
}

Solution solve(const Scenario& scenario, std::optional<double> time_factor) {
  Solution solution = solve_exactly(scenario, time_factor);
  add_formulas(solution, built_in_formulas(solution.time_factor));
  return solution;
}

std::size_t quantile_edge(std::span<const double> reach, double probability) {
  require_within("probability", probability, bounds::probability);
  std::size_t edge = 0;
  while (edge + 1 < reach.size() && 1 - reach[edge + 1] < probability) {
    ++edge;
  }
  return edge;
}

} // namespace fissura
