#include <algorithm>
#include <cmath>

#include "fissura/base/errors.hpp"
#include "fissura/plan/spans/span_tree.hpp"
#include "plan_tables.hpp"

namespace fissura {
namespace {

float kernel_time(double seconds) {
  return static_cast<float>(std::min<double>(seconds, for_ever));
}

/// For the cycles that are written out. It is empty if there are none.
std::vector<CycleRecord> build_cycles(const LoadHistory& history) {
  const std::vector<ServiceStep>& steps = history.steps();
  std::vector<CycleRecord> cycles;
  bool repeats_anywhere = false;
  for (const auto& [first, end, period] : history.written_cycles()) {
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
  using Block = LoadHistory::Block;

  StepWriter(const LoadHistory& history, const std::vector<double>& times) : history_(history) {
    for (const double time : times) {
      moments_.push_back(history.moment(time));
    }
    tables_.observations.resize(moments_.size());
    for (const Block& block : history.blocks()) {
      if (block.is_cycle()) {
        add_cycle(block);
        ++mark_;
        continue;
      }
      for (std::size_t step = block.first; block.holds(step); ++step, ++mark_) {
        add_repeats({.first = step, .size = 1}, 0, 1);
      }
    }
    find_peaks();
  }

  ServiceTables take() { return std::move(tables_); }

private:
  void add_cycle(const Block& cycle) {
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

  void add_repeats(const Block& cycle, std::uint64_t from, std::uint64_t to) {
    if (from == to) {
      return;
    }
    const std::size_t first = tables_.steps.size();
    if (first + cycle.size > 20'000'000) {
      throw InputError("the record's rows, times the observation times within its repeats, are "
                       "past the limit of 1e7; observe fewer times");
    }
    for (std::size_t index = cycle.first; index < cycle.first + cycle.size; ++index) {
      const ServiceStep& step = history_.steps()[index];
      const double start = history_.starts()[index] + static_cast<double>(from) * cycle.period;
      // What happens in a step comes after its start, however soon.
      tables_.steps.push_back({static_cast<float>(step.factor),
                               kernel_time(step.duration * step.pace),
                               start == 0 ? 0 : std::nextafter(kernel_time(start), for_ever), 0});
      tables_.timings.push_back({static_cast<float>(1 / step.pace), kernel_time(cycle.period),
                                 mark_, static_cast<std::int32_t>(index)});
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
            kernel_time(moment.elapsed * history_.steps()[moment.step].pace), 0, 0};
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

  const LoadHistory& history_;
  std::vector<ServiceMoment> moments_;
  ServiceTables tables_;
  std::int32_t mark_ = 0;
};

} // namespace

ServiceTables build_service_tables(const LoadHistory& history, const std::vector<double>& times) {
  ServiceTables tables = StepWriter(history, times).take();
  if (history.has_cycles()) {
    return tables;
  }
  tables.loops.clear();
  // The search goes with the square of the steps, and more of them are the rows of a record.
  if (history.steps().size() <= limits::service_steps && !needs_spans(history)) {
    tables.cycles = build_cycles(history);
  }
  if (!history.has_paces()) {
    tables.timings.clear();
  }
  return tables;
}

} // namespace fissura
