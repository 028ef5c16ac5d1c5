#include "fissura/analysis/sweep_result.hpp"

#include "fissura/validation/solver.hpp"

namespace fissura {

SweepResult run_sweep(const Settings& settings, const std::vector<SweepAxis>& axes,
                      SweepMethod method, const ScenarioSampler& sample) {
  SweepResult result{axes, sweep_points(settings, axes)};
  FailureMethod chosen = FailureMethod::exact;
  for (const SweepPoint& point : result.points) {
    if (method == SweepMethod::sample || !has_exact_solution(point.scenario)) {
      chosen = FailureMethod::sample;
    }
  }
  for (const SweepPoint& point : result.points) {
    result.answers.push_back(failure_probability(point.scenario, chosen, sample));
  }
  return result;
}

} // namespace fissura
