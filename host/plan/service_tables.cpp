#include <algorithm>
#include <cmath>

#include "fissura/base/errors.hpp"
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
           steps[end].duration == steps[end - period].duration &&
           steps[end].pace == steps[end - period].pace) {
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

/// Finds the cycles from the steps themselves, so it does not matter how a history was written.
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

/// Lays out the kernels' steps. A cycle becomes loops, between repeats that are written out because
/// an observation falls in them.
class StepWriter {
public:
  explicit StepWriter(const Scenario& scenario)
      : scenario_(scenario), starts_(scenario.step_starts()) {
    for (const double time : scenario.times) {
      moments_.push_back(service_moment(scenario, time));
    }
    tables_.observations.resize(moments_.size());
    for (std::size_t step = 0; step < starts_.size(); ++mark_) {
      const ServiceCycle* cycle = scenario.cycle_of(step);
      if (cycle != nullptr) {
        add_cycle(*cycle);
      } else {
        add_repeats({step, 1, 1}, 0, 1);
      }
      step += cycle != nullptr ? cycle->size : 1;
    }
    find_peaks();
  }

  ServiceTables take() { return std::move(tables_); }

private:
  void add_cycle(const ServiceCycle& cycle) {
    std::uint64_t done = 0;
    for (const ServiceMoment& moment : moments_) {
      if (cycle.holds(moment.step) && moment.repeat >= done) {
        add_repeats(cycle, done, moment.repeat);
        add_repeats(cycle, moment.repeat, moment.repeat + 1);
        done = moment.repeat + 1;
      }
    }
    add_repeats(cycle, done, cycle.repeats);
  }

  void add_repeats(const ServiceCycle& cycle, std::uint64_t from, std::uint64_t to) {
    if (from == to) {
      return;
    }
    const std::size_t first = tables_.steps.size();
    if (first + cycle.size > 20'000'000) {
      throw InputError("the record's rows, times the observation times within its repeats, are "
                       "past the limit of 1e7; observe fewer times");
    }
    const double period = cycle.repeats > 1 ? scenario_.period(cycle) : 0;
    for (std::size_t index = cycle.first; index < cycle.first + cycle.size; ++index) {
      const ServiceStep& step = scenario_.service[index];
      const double start = starts_[index] + static_cast<double>(from) * period;
      // What happens in a step comes after its start, however soon.
      tables_.steps.push_back({static_cast<float>(step.factor),
                               kernel_time(step.duration * step.pace),
                               start == 0 ? 0 : std::nextafter(kernel_time(start), for_ever), 0});
      tables_.timings.push_back({static_cast<float>(1 / step.pace), kernel_time(period), mark_,
                                 static_cast<std::int32_t>(index)});
      tables_.loops.push_back({});
    }
    if (to > from + 1) {
      tables_.loops.back() = {static_cast<std::int32_t>(cycle.size),
                              static_cast<std::int32_t>(to - from - 1), 0, 0};
    }
    for (std::size_t time = 0; time < moments_.size(); ++time) {
      const ServiceMoment& moment = moments_[time];
      if (cycle.holds(moment.step) && moment.repeat == from) {
        tables_.observations[time] = {
            static_cast<std::int32_t>(first + moment.step - cycle.first),
            kernel_time(moment.elapsed * scenario_.service[moment.step].pace), 0, 0};
      }
    }
  }

  /// In a loop, its earlier steps are still to come too.
  void find_peaks() {
    float peak = 0;
    for (std::size_t index = tables_.steps.size(); index-- > 0;) {
      const auto back = static_cast<std::size_t>(std::max(tables_.loops[index].back, 1));
      for (std::size_t own = index + 1 - back; own <= index; ++own) {
        peak = std::max(peak, tables_.steps[own].factor);
      }
      tables_.steps[index].peak_factor = peak;
    }
  }

  const Scenario& scenario_;
  std::vector<double> starts_;
  std::vector<ServiceMoment> moments_;
  ServiceTables tables_;
  std::int32_t mark_ = 0;
};

} // namespace

ServiceTables build_service_tables(const Scenario& scenario) {
  ServiceTables tables = StepWriter(scenario).take();
  const std::vector<ServiceStep>& steps = scenario.service;
  if (scenario.cycles.empty()) {
    tables.loops.clear();
    tables.cycles =
        steps.size() <= limits::service_steps ? build_cycles(steps) : std::vector<CycleRecord>();
    if (std::ranges::count(steps, 1.0, &ServiceStep::pace) == std::ssize(steps)) {
      tables.timings.clear();
    }
  }
  return tables;
}

} // namespace fissura
