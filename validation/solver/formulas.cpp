#include "fissura/solver/formulas.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

#include "fissura/base/errors.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/base/require.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/model/ranges.hpp"

namespace fissura {
namespace {

void check_reach(const Formula& formula, const FormulaCrack& crack, double time,
                 const std::vector<double>& reach) {
  const auto refuse = [&](const std::string& fault) {
    throw InputError(fmt::format("the formula {}, for crack {} at {}: {}", in_quotes(formula.name),
                                 in_quotes(crack.crack.name), format_time(time), fault));
  };
  if (!reach.empty() && reach.size() != crack.edges.size()) {
    refuse(fmt::format("it gave {} values for {} edges; give the reach at each, starting with 1 at "
                       "the first",
                       reach.size(), crack.edges.size()));
  }
  if (std::ranges::any_of(reach, [](double value) { return std::isinf(value); })) {
    refuse("it gave an infinite reach; give NaN where it does not apply");
  }
}

} // namespace

FormulaCrack::FormulaCrack(const Scenario& whole, std::size_t number, const CrackSolver& own_solver)
    : scenario(whole), material(whole.material), crack(whole.cracks.at(number)), solver(own_solver),
      edges(own_solver.grains().edges), k(own_solver.first_k()) {}

std::vector<Formula> built_in_formulas(double time_factor) {
  require_within("time_factor", time_factor, bounds::finite_positive);
  std::vector<Formula> formulas{
      {"paper", [time_factor](const FormulaCrack& crack,
                              double time) { return crack.solver.paper(time, time_factor); }},
      {"paper_grains",
       [time_factor](const FormulaCrack& crack, double time) {
         return crack.solver.paper_grains(time, time_factor);
       }},
      {"bound", [](const FormulaCrack& crack, double time) { return crack.solver.bound(time); }},
      {"saddle", [](const FormulaCrack& crack, double time) { return crack.solver.saddle(time); }}};
  for (Formula& formula : formulas) {
    formula.is_thread_safe = true;
  }
  return formulas;
}

bool is_built_in_formula(std::string_view name) {
  return std::ranges::count(built_in_formulas(1), name, &Formula::name) > 0;
}

void check_own_formulas(const std::vector<Formula>& formulas) {
  std::set<std::string> taken{"exact",    "exact_error", "exact_method",
                              "formulas", "samples",     "shortcut"};
  for (const Formula& formula : formulas) {
    require(!formula.name.empty(), "a formula has no name; give it one");
    const std::string name = "the formula " + in_quotes(formula.name);
    require(!is_built_in_formula(formula.name) && taken.insert(formula.name).second,
            name + " has a name that is in use; give it another");
    require(static_cast<bool>(formula.reach), name + " has no function; give its `reach`");
    require_each(name + ": times", formula.times, service_times);
    require_rising(name + ": times", formula.times, Ties::refused);
  }
}

Matrix<double> evaluate(const Formula& formula, const FormulaCrack& crack,
                        const std::vector<double>& times) {
  Matrix<double> values(times.size(), crack.edges.size(), NAN);
  const auto fill = [&](std::size_t time) {
    const std::vector<double> reach = formula.reach(crack, times[time]);
    check_reach(formula, crack, times[time], reach);
    std::ranges::copy(reach, values[time].begin());
  };
  if (formula.is_thread_safe) {
    parallel_for(times.size(), fill);
    return values;
  }
  for (std::size_t time = 0; time < times.size(); ++time) {
    check_in();
    fill(time);
  }
  return values;
}

void add_formulas(Solution& solution, const std::vector<Formula>& formulas) {
  check_solution(solution);
  if (formulas.empty()) {
    return;
  }
  const Scenario& scenario = solution.scenario;
  const std::vector<CrackSolver> solvers = crack_solvers(scenario);
  const auto add_to = [&](std::size_t number) {
    const FormulaCrack crack(scenario, number, solvers[number]);
    for (const Formula& formula : formulas) {
      solution.cracks[number].set_formula({formula.name, evaluate(formula, crack, scenario.times)});
    }
  };
  // The threads go to whichever there are more of.
  if (solvers.size() > scenario.times.size() &&
      std::ranges::all_of(formulas, &Formula::is_thread_safe)) {
    parallel_for("working out the formulas", solvers.size(), add_to);
    return;
  }
  Task task("working out the formulas", solvers.size());
  for (std::size_t number = 0; number < solvers.size(); ++number) {
    add_to(number);
    task.advance();
  }
}

} // namespace fissura
