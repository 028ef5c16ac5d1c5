#include "fissura/analysis/sweep_result.hpp"

#include "fissura/base/parallel.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/solver/solver.hpp"
#include "sampled_run.hpp"

namespace fissura {

SweepResult run_sweep(const Settings& settings, const std::vector<SweepAxis>& axes,
                      SweepMethod method, const ScenarioSampler& sample, double risk) {
  check_risk(risk);
  SweepResult result{axes, sweep_points(settings, axes)};
  FailureMethod chosen = FailureMethod::exact;
  for (const SweepPoint& point : result.points) {
    if (method == SweepMethod::sample || !has_exact_solution(point.scenario)) {
      chosen = FailureMethod::sample;
    }
  }
  result.summaries.resize(result.points.size());
  if (chosen == FailureMethod::exact) {
    parallel_for("sweeping", result.points.size(), [&](std::size_t point) {
      result.summaries[point] = summarise(solve(result.points[point].scenario), risk);
    });
  }
  Task task("sweeping", result.points.size());
  for (std::size_t point = 0; point < result.points.size(); ++point) {
    Summary& summary = result.summaries[point];
    if (chosen == FailureMethod::sample) {
      const Scenario& scenario = result.points[point].scenario;
      summary = summarise(sampled_run(scenario, sample), risk);
    }
    result.answers.push_back({chosen, summary.assembly, summary.cracks});
    task.advance();
  }
  return result;
}

} // namespace fissura
