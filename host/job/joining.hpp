#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fissura/plan/run_record.hpp"

// Adding to runs that are in archives. Each function throws InputError for what cannot be done.

namespace fissura {

/// Sets the number of realisations that an archive's run is to have in all.
void set_total(RunRecord& record, std::uint64_t total, const std::string& archive);

/// Whether a larger total should first fill in realisations before the first shard.
bool has_lost_first_shard(const RunRecord& record, std::uint64_t total);

/// The run in an archive, if it is the one that is wanted. With `any_sampler`, its own will do.
RunRecord read_same_run(const std::string& archive, RunRecord wanted, bool any_sampler);

struct MergedRun {
  RunRecord record;
  std::vector<std::string> remarks; ///< What it lacks that its parts might be expected to give it.
};
/// `output` is only named in the remarks.
MergedRun merge_archives(const std::vector<std::string>& archives, const std::string& output);

} // namespace fissura
