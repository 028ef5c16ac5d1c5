#include "fissura/analysis/sweep_result.hpp"

#include "fissura/analysis/answers.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/solver/solver.hpp"
#include "sampled_run.hpp"
#include "swept_errors.hpp"

namespace fissura {
namespace {

void take_tips(const Summary& counted, Summary& solved) {
  for (std::size_t crack = 0; crack < solved.cracks.size(); ++crack) {
    solved.cracks[crack].tips = counted.cracks[crack].tips;
  }
}

Solution solve_point(SweepResult& result, std::size_t point, double risk) {
  Solution solution = solve_exactly(result.points[point].scenario);
  sample_where_wide(solution);
  result.summaries[point] = summarise(solution, risk);
  return solution;
}

std::vector<Formula> formulas_at(const SweepPoint& point, const SweepFormulas& formulas) {
  const double factor = time_factor_named(formulas.time_factor, point.scenario.material.growth);
  return chosen_formulas(formulas.choices, point.scenario, factor, point.indices);
}

} // namespace

SweepResult run_sweep(const Settings& settings, const std::vector<SweepAxis>& axes,
                      SweepMethod method, const ScenarioSampler& sample, double risk) {
  return run_sweep(settings, axes, method, sample, risk, {});
}

SweepResult run_sweep(const Settings& settings, const std::vector<SweepAxis>& axes,
                      SweepMethod method, const ScenarioSampler& sample, double risk,
                      const SweepFormulas& formulas) {
  check_risk(risk);
  SweepResult result{axes, sweep_points(settings, axes)};
  FailureMethod chosen = FailureMethod::exact;
  for (const SweepPoint& point : result.points) {
    static_cast<void>(formulas_at(point, formulas)); // All are checked before any is worked out.
    if (method == SweepMethod::sample || !has_exact_solution(point.scenario)) {
      chosen = FailureMethod::sample;
    }
  }
  result.is_solved = method == SweepMethod::automatic;
  result.summaries.resize(result.points.size());
  for (const FormulaChoice& choice : formulas.choices) {
    result.formulas.push_back({choice.name, {}});
  }
  // Formulas need a point's whole solution, and a user's own is called on this thread alone.
  const bool has_formulas = !formulas.choices.empty();
  if (result.is_solved && !has_formulas) {
    parallel_for("sweeping", result.points.size(),
                 [&](std::size_t point) { solve_point(result, point, risk); });
  }
  Task task("sweeping", result.points.size());
  for (std::size_t point = 0; point < result.points.size(); ++point) {
    const Scenario& scenario = result.points[point].scenario;
    Summary& summary = result.summaries[point];
    PointTruth truth;
    if (result.is_solved && has_formulas) {
      truth.solution = solve_point(result, point, risk);
    }
    if (chosen == FailureMethod::sample) {
      RunRecord record = sampled_run(scenario, sample);
      Summary counted = summarise(record, risk);
      if (method == SweepMethod::sample) {
        summary = std::move(counted);
      } else {
        take_tips(counted, summary);
      }
      truth.tally = std::move(record.tally);
    }
    result.answers.push_back({chosen, summary.assembly, summary.cracks});
    const std::vector<Formula> own = formulas_at(result.points[point], formulas);
    for (std::size_t which = 0; which < own.size(); ++which) {
      result.formulas[which].errors.push_back(swept_errors(own[which], scenario, truth, summary));
    }
    task.advance();
  }
  return result;
}

} // namespace fissura
