#include <algorithm>
#include <cmath>

#include "plan_tables.hpp"

namespace fissura {
namespace {

/// Steps `first` to `end - 1` repeat every `period`.
struct Repetition {
  std::size_t first;
  std::size_t end;
  std::size_t period;
};

/// The longest that starts at `first` and holds three cycles, or else that step alone.
Repetition longest_repetition(const std::vector<ServiceStep>& steps, std::size_t first) {
  Repetition best{first, first + 1, 1};
  for (std::size_t period = 1; first + 3 * period <= steps.size(); ++period) {
    std::size_t end = first + period;
    while (end < steps.size() && steps[end].factor == steps[end - period].factor &&
           steps[end].duration == steps[end - period].duration) {
      ++end;
    }
    if (end >= first + 3 * period && end > best.end) {
      best = {first, end, period};
    }
  }
  return best;
}

float kernel_time(double seconds) {
  return static_cast<float>(std::min<double>(seconds, for_ever));
}

} // namespace

std::vector<StepRecord> build_steps(const Scenario& scenario) {
  const std::vector<double> starts = scenario.step_starts();
  std::vector<StepRecord> steps(starts.size());
  float peak = 0;
  for (std::size_t index = steps.size(); index-- > 0;) {
    const ServiceStep& step = scenario.service[index];
    peak = std::max(peak, static_cast<float>(step.factor));
    // What happens in a step comes after its start, however soon.
    const float start = index == 0 ? 0 : std::nextafter(kernel_time(starts[index]), for_ever);
    steps[index] = {static_cast<float>(step.factor), kernel_time(step.duration), start, peak};
  }
  return steps;
}

std::vector<CycleRecord> build_cycles(const std::vector<ServiceStep>& steps) {
  std::vector<CycleRecord> cycles;
  bool repeats_anywhere = false;
  while (cycles.size() < steps.size()) {
    const auto [first, end, period] = longest_repetition(steps, cycles.size());
    for (std::size_t step = first; step < end; ++step) {
      // The last step of the history is never skipped, so a skip always lands on a step.
      const std::size_t repeats =
          step < first + period ? 0 : (std::min(end, steps.size() - 1) - step) / period;
      repeats_anywhere = repeats_anywhere || repeats > 0;
      cycles.push_back({static_cast<std::int32_t>(period), static_cast<float>(repeats), 0, 0});
    }
  }
  return repeats_anywhere ? cycles : std::vector<CycleRecord>();
}

std::vector<Observation> build_observations(const Scenario& scenario) {
  std::vector<Observation> observations;
  for (const double time : scenario.times) {
    const ServiceMoment moment = service_moment(scenario, time);
    observations.push_back(
        {static_cast<std::int32_t>(moment.step), kernel_time(moment.elapsed), 0, 0});
  }
  return observations;
}

} // namespace fissura
