#pragma once

#include <string>
#include <vector>

namespace fissura {

/// Each different note once, after the ranks that have it: "ranks 1 to 3, 7: using the CPU, as
/// ...". The notes are by rank, and may be empty.
std::string notes_of_ranks(const std::vector<std::string>& notes);

} // namespace fissura
