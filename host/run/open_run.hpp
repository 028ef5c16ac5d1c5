#pragma once

#include "fissura/base/stopwatch.hpp"
#include "fissura/run/runner.hpp"

// What a single run and the points of a campaign share while they are sampled. None of it locks.

namespace fissura {

/// Hands out the realisations that a record lacks, and enters in it what comes back.
class OpenRun {
public:
  /// `most` is `Keeping::all` if raw samples have somewhere to go. The record must outlive this.
  OpenRun(RunRecord& record, BatchQueue queue, Keeping most);

  [[nodiscard]] std::uint64_t taken() const { return queue_.taken(); }
  [[nodiscard]] std::uint64_t left() const { return queue_.left(); }

  /// The batch says which of its ends the record may still need.
  Batch take(std::uint64_t wanted);
  /// Of any ends, those that are failures.
  void keep_failures(const KeptEnds& ends);
  /// Once every batch is back and counted: lists all that this has handed out among the record's
  /// segments. `seconds` are those of sampling since the last call.
  void list_segments(const std::string& device, double seconds);

private:
  [[nodiscard]] bool may_need_failures_from(std::uint64_t number) const;

  RunRecord& record_;
  BatchQueue queue_;
  std::uint64_t samples_end_; ///< Raw samples are kept below this number.
  std::size_t earlier_segments_;
  double seconds_ = 0;
};

/// Says when a round of sampling must pause for a checkpoint, and when the sitting must stop.
class SittingClock {
public:
  /// The control must outlive this.
  explicit SittingClock(const RunControl& control) : control_(control) {}

  /// `done`, here and below, counts all the realisations that were ever handed out.
  void begin_round(std::uint64_t done);
  /// It also reports the progress. No round is over before its first batch, so each makes some.
  bool round_is_over(std::uint64_t done, std::uint64_t total);
  [[nodiscard]] double round_seconds() const { return round_.seconds(); }

  void stop_if(bool requested) { stopping_ = stopping_ || requested; }
  [[nodiscard]] bool is_stopping() const { return stopping_; }

private:
  const RunControl& control_;
  Stopwatch sitting_, round_;
  std::uint64_t done_before_round_ = 0;
  bool stopping_ = false;
};

/// Opens its devices, and passes on what it has to say of them.
void prepare_crew(Crew& crew, const RunRecord& record, const Plan& plan, const RunControl& control);

/// One grain, to open devices with.
Scenario smallest_scenario();

} // namespace fissura
