#pragma once

#include <string>
#include <vector>

#include "fissura/plan/run_record.hpp"

namespace fissura {

struct MergedRun {
  RunRecord record;
  std::vector<std::string> remarks; ///< What it lacks that its parts might be expected to give it.
};
/// `output` is only named in the remarks. Throws InputError for runs that cannot be added.
MergedRun merge_archives(const std::vector<std::string>& archives, const std::string& output);

} // namespace fissura
