#pragma once

#include <optional>
#include <string>

#include "fissura/base/whole_file.hpp"
#include "fissura/run/replay.hpp"
#include "fissura/run/runner.hpp"

// What the program and Python both do with a run and its archive. Those that sample go on until the
// run is finished or `control` stops it, and return it as it is saved. Each function throws
// InputError for what cannot be done, before anything is written.

namespace fissura {

/// The options of `fissura run` that decide what is sampled. What is empty is the scenario's.
struct RunRequest {
  Sampler sampler = Sampler::automatic;
  std::optional<std::uint64_t> realisations, seed;
  std::uint64_t first = 0, keep = 0;
  std::optional<double> risk;
  bool tallies_slowest = false;
  std::uint64_t keep_failures = 0;
  Labels labels{};
};

/// No realisations yet.
RunRecord requested_run(Scenario scenario, const RunRequest& request);

/// Why the run does not have the sampler that was asked for by name; empty if it does.
std::string sampler_remark(const RunRecord& record, Sampler requested);

RunRecord run_into_archive(const std::string& archive, RunRecord record, Overwrite overwrite,
                           Crew& crew, const RunControl& control);

/// Goes on with the archive's run if it is the one that is wanted, or starts it if there is no
/// archive. If the request left the sampler open, the archive's own will do.
RunRecord continue_archive(const std::string& archive, const RunRecord& wanted, Sampler requested,
                           Crew& crew, const RunControl& control);

/// The options of `fissura resume`. What is empty stays as the archive has it.
struct RunExtension {
  std::optional<std::uint64_t> realisations; ///< In all.
  std::optional<std::uint64_t> first;
  std::optional<double> risk;
  Labels labels{}; ///< Added to the archive's.
};

/// Whether it has a tag that the archive lacks, or has otherwise.
bool changes_tags(const RunExtension& extension, const Labels& held);

RunRecord resume_archive(const std::string& archive, const RunExtension& extension, Crew& crew,
                         const RunControl& control);

struct ReplayedRun {
  Segment segment;
  std::vector<ReplayedCrack> cracks;
};

/// One realisation of a run, by the sampler that drew it. `seed` chooses among merged runs.
ReplayedRun replay_run(const RunRecord& record, std::uint64_t number,
                       std::optional<std::uint64_t> seed);

} // namespace fissura
