#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "fissura/run/crew.hpp"

namespace fissura {

/// Any of the functions may be empty. `should_stop` and `progress` are called between batches, from
/// any thread but never from two at once.
struct RunControl {
  double checkpoint_seconds = 60;
  double max_seconds = infinity;
  std::function<bool()> should_stop;
  std::function<void(std::uint64_t done, std::uint64_t total)> progress;
  std::function<void(const std::string&)> note;
  /// Called at every checkpoint and at the end.
  std::function<void(const RunRecord&, const Plan&)> save;
  /// Takes the raw samples that the record's `keep` asks for, as the devices draw them. It is
  /// called from any thread, and from several at once.
  std::function<void(const KeptEnds&)> keep{};
};

/// Samples what the record lacks, until it is finished or told to stop. At least one batch is
/// always taken, so that every sitting makes progress.
void continue_run(RunRecord& record, Crew& crew, const RunControl& control = {});

/// A whole run in memory.
RunRecord run(const Scenario& scenario, Sampler sampler = Sampler::automatic,
              const DeviceChoice& choice = {});

} // namespace fissura
