#pragma once

#include <cstdint>
#include <vector>

#include "fissura/physics/tables.hpp"
#include "leap_ladder.hpp"
#include "leap_loads.hpp"

namespace fissura {

struct LeapTables {
  LeapLayout layout;
  std::vector<LeapBlock> blocks;
  std::vector<LeapCell> cells;
  std::vector<float> scout_tails{}; ///< As `LeapGrain` has them, up to the scout's end.
};

/// It is the same for every crack, and fewer the more levels there are in all.
std::int32_t leap_blocks_per_level(const Scenario& scenario, const LeapLoads& loads);

LeapTables build_leap_tables(const Scenario& scenario, const Crack& crack, const LeapLadder& ladder,
                             const LeapLoads& loads, Walk walk);

} // namespace fissura
