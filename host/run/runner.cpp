#include "fissura/run/runner.hpp"

#include <mutex>

#include "fissura/base/progress.hpp"
#include "fissura/base/stopwatch.hpp"
#include "fissura/plan/record_checks.hpp"
#include "open_run.hpp"

namespace fissura {

void continue_run(RunRecord& record, Crew& crew, const RunControl& control) {
  SittingClock clock(control);
  const std::vector<Range> missing = record.missing();
  const Plan plan(record.scenario, record.sampler);
  check_tally(record.scenario, record.tally);
  prepare_crew(crew, record, plan, control);

  OpenRun open(record, {missing, crew.size()}, control.keep ? Keeping::all : Keeping::failures);
  const std::uint64_t earlier = record.tally.realisations;
  std::mutex mutex;
  Desk desk;
  desk.take_batches = [&](const std::vector<std::size_t>& /*points*/, std::uint64_t wanted) {
    const std::lock_guard lock(mutex);
    const bool is_over = clock.round_is_over(earlier + open.taken(), record.scenario.realisations);
    return std::vector{is_over ? Batch{} : open.take(wanted)};
  };
  desk.keep = [&](std::size_t /*point*/, Keeping keeping, const KeptEnds& ends) {
    if (keeping == Keeping::all) {
      control.keep(ends);
    }
    const std::lock_guard lock(mutex);
    open.keep_failures(ends);
  };

  while (open.left() > 0 && !clock.is_stopping()) {
    const std::uint64_t before = open.taken();
    clock.begin_round(earlier + before);
    const RoundResult result = crew.round_at(desk);
    clock.stop_if(result.stop_requested);
    record.tally.add(tally_from_cells(record.scenario, result.cells, open.taken() - before));
    open.list_segments(crew.name(), clock.round_seconds());
    if (control.save && record.tally.realisations > 0) {
      control.save(record, plan);
    }
  }
}

RunRecord run(const Scenario& scenario, Sampler sampler, const DeviceChoice& choice) {
  RunRecord record = RunRecord::begin(scenario, sampler);
  Task task("sampling", scenario.realisations);
  RunControl control;
  control.should_stop = asked_to_stop;
  control.progress = [&](std::uint64_t done, std::uint64_t /*total*/) { task.set_done(done); };
  continue_run(record, *make_local_crew(opener_for(choice)), control);
  check_in();
  return record;
}

} // namespace fissura
