#include "fissura/analysis/sweep_result.hpp"

#include "fissura/analysis/answers.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/solver/solver.hpp"
#include "sampled_run.hpp"

namespace fissura {
namespace {

void take_tips(const Summary& counted, Summary& solved) {
  for (std::size_t crack = 0; crack < solved.cracks.size(); ++crack) {
    solved.cracks[crack].tips = counted.cracks[crack].tips;
  }
}

} // namespace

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
  result.is_solved = method == SweepMethod::automatic;
  result.summaries.resize(result.points.size());
  if (method == SweepMethod::automatic) {
    parallel_for("sweeping", result.points.size(), [&](std::size_t point) {
      Solution solution = solve(result.points[point].scenario);
      sample_where_wide(solution);
      result.summaries[point] = summarise(solution, risk);
    });
  }
  Task task("sweeping", result.points.size());
  for (std::size_t point = 0; point < result.points.size(); ++point) {
    Summary& summary = result.summaries[point];
    if (chosen == FailureMethod::sample) {
      const Scenario& scenario = result.points[point].scenario;
      Summary counted = summarise(sampled_run(scenario, sample), risk);
      if (method == SweepMethod::sample) {
        summary = std::move(counted);
      } else {
        take_tips(counted, summary);
      }
    }
    result.answers.push_back({chosen, summary.assembly, summary.cracks});
    task.advance();
  }
  return result;
}

} // namespace fissura
