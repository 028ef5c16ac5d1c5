#include "open_run.hpp"

#include <algorithm>

#include "fissura/base/format.hpp"

namespace fissura {
namespace {

// A batch holds its ends in memory, over all its cracks. Few of those are failures, as a rule.
constexpr std::uint64_t most_samples_in_batch = 1 << 18;
constexpr std::uint64_t most_sifted_in_batch = 1 << 22;

} // namespace

OpenRun::OpenRun(RunRecord& record, BatchQueue queue, Keeping most)
    : record_(record), queue_(std::move(queue)),
      samples_end_(most == Keeping::all
                       ? record.first + std::min(record.keep, UINT64_MAX - record.first)
                       : 0),
      earlier_segments_(record.segments.size()) {
  if (record.keep_failures > 0) {
    record.failures.resize(record.scenario.cracks.size());
  }
}

Batch OpenRun::take(std::uint64_t wanted) {
  const std::uint64_t next = queue_.front().first;
  const auto within = [&](std::uint64_t ends) {
    return std::min(wanted, std::max(smallest_batch, ends / record_.scenario.cracks.size()));
  };
  if (left() == 0) {
    return {};
  }
  if (next < samples_end_) {
    return {queue_.take(std::min(within(most_samples_in_batch), samples_end_ - next)),
            Keeping::all};
  }
  if (may_need_failures_from(next)) {
    return {queue_.take(within(most_sifted_in_batch)), Keeping::failures};
  }
  return {queue_.take(wanted)};
}

bool OpenRun::may_need_failures_from(std::uint64_t number) const {
  return std::ranges::any_of(record_.failures, [&](const std::vector<KeptFailure>& kept) {
    return kept.size() < record_.keep_failures ||
           KeptFailure{record_.scenario.seed, number} < kept.back();
  });
}

void OpenRun::keep_failures(const KeptEnds& ends) {
  for (std::size_t crack = 0; crack < record_.failures.size(); ++crack) {
    const std::size_t last_edge = record_.tally.cracks[crack].tips.columns - 1;
    std::vector<KeptFailure> failures;
    for (const KeptEnd& kept : ends[crack]) {
      if (static_cast<std::size_t>(kept.end.tip) == last_edge) {
        failures.push_back({record_.scenario.seed, kept.number, kept.end.time});
      }
    }
    record_.add_failures(crack, failures);
  }
}

void OpenRun::list_segments(const std::string& device, double seconds) {
  record_.verdict.reset();
  seconds_ += seconds;
  record_.segments.resize(earlier_segments_);
  for (const Range& range : queue_.taken_ranges()) {
    const double share = static_cast<double>(range.count) / static_cast<double>(queue_.taken());
    record_.segments.push_back({range, record_.scenario.seed, record_.sampler, stream_version,
                                device, seconds_ * share, utc_now()});
  }
}

void SittingClock::begin_round(std::uint64_t done) {
  round_ = Stopwatch();
  done_before_round_ = done;
}

bool SittingClock::round_is_over(std::uint64_t done, std::uint64_t total) {
  stopping_ = stopping_ || sitting_.seconds() >= control_.max_seconds ||
              (control_.should_stop && control_.should_stop());
  if (control_.progress) {
    control_.progress(done, total);
  }
  return (stopping_ || round_.seconds() >= control_.checkpoint_seconds) &&
         done > done_before_round_;
}

void prepare_crew(Crew& crew, const RunRecord& record, const Plan& plan,
                  const RunControl& control) {
  crew.prepare(record, plan);
  if (control.note && !crew.note().empty()) {
    control.note(crew.note());
  }
}

Scenario smallest_scenario() {
  constexpr double grain_size = 1e-6;
  constexpr double toughness = 1e6;
  Scenario scenario;
  scenario.material = {grain_size,
                       GrainLengths::constant,
                       ConstantToughness{toughness},
                       0,
                       {GrowthLaw::evans_wiederhorn, 1, 2, 0.5}};
  scenario.cracks = {{"crack", "", Curve{{0, grain_size}, {toughness, toughness}}, 0, grain_size}};
  return scenario;
}

} // namespace fissura
