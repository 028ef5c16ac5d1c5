#include "fissura/run/runner.hpp"

#include <array>
#include <ctime>

#include "fissura/base/progress.hpp"
#include "fissura/base/stopwatch.hpp"
#include "fissura/plan/record_checks.hpp"

namespace fissura {
namespace {

std::string utc_now() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts));
  return text.data();
}

/// Replaces the segments of this sitting, which follow the first `earlier`.
void record_segments(RunRecord& record, std::size_t earlier, const BatchQueue& queue,
                     const std::string& device, double seconds) {
  record.segments.resize(earlier);
  for (const Range& range : queue.taken_ranges()) {
    const double share = static_cast<double>(range.count) / static_cast<double>(queue.taken());
    record.segments.push_back({range, record.scenario.seed, record.sampler, stream_version, device,
                               seconds * share, utc_now()});
  }
}

} // namespace

void continue_run(RunRecord& record, Crew& crew, const RunControl& control) {
  const Stopwatch sitting;
  const std::vector<Range> missing = record.missing();
  const Plan plan(record.scenario, record.sampler);
  check_tally(record.scenario, record.tally);
  crew.prepare(record, plan);
  if (control.note && !crew.note().empty()) {
    control.note(crew.note());
  }

  BatchQueue queue(missing, crew.size());
  const std::size_t earlier_segments = record.segments.size();
  const std::uint64_t earlier = record.tally.realisations;
  double sampling_seconds = 0;
  bool stopping = false;
  while (!queue.empty() && !stopping) {
    const Stopwatch round;
    const std::uint64_t before = queue.taken();
    const RoundResult result = crew.round([&](std::uint64_t wanted) {
      stopping = stopping || sitting.seconds() >= control.max_seconds ||
                 (control.should_stop && control.should_stop());
      if (control.progress) {
        control.progress(earlier + queue.taken(), record.scenario.realisations);
      }
      const bool pause = stopping || round.seconds() >= control.checkpoint_seconds;
      return pause && queue.taken() > before ? Range{} : queue.take(wanted);
    });
    stopping = stopping || result.stop_requested;
    record.tally.add(tally_from_cells(record.scenario, result.cells, queue.taken() - before));
    sampling_seconds += round.seconds();
    record_segments(record, earlier_segments, queue, crew.name(), sampling_seconds);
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
