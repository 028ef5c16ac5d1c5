#pragma once

#include <vector>

#include "leap_row.hpp"

namespace fissura {

/// For the walker that has one load, of this factor. It fills in the scout's level, end and tails.
void add_scout(const Grains& grains, double factor, const LeapLadder& ladder, LeapTables& tables);

/// A level as it is for grains that the scout has passed.
std::vector<BlockAtLevel> behind_scout(std::vector<BlockAtLevel> blocks,
                                       const std::vector<float>& scout_tails);

std::vector<LeapGrain> build_leap_grains(const Table<GrainRecord>& grains,
                                         const std::vector<float>& scout_tails);

} // namespace fissura
