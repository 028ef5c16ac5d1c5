#pragma once

#include <cstdint>
#include <vector>

#include "fissura/physics/tables.hpp"
#include "leap_ladder.hpp"

namespace fissura {

/// The load factors that have tables, and which of them each of the kernels' steps uses. A few
/// factors have every level each. Many are rounded down to fewer, which have level 0 alone.
struct LeapLoads {
  std::vector<double> factors;
  std::vector<std::int32_t> of_step;
  int top_level = 0;
};

LeapLoads choose_leap_loads(const Table<StepRecord>& steps, const LeapLadder& ladder);

struct LeapTables {
  LeapLayout layout;
  std::vector<LeapBlock> blocks;
  std::vector<LeapCell> cells;
};

/// It is the same for every crack, and fewer the more levels there are in all.
std::int32_t leap_blocks_per_level(const Scenario& scenario, const LeapLoads& loads);

std::vector<LeapLoad> build_leap_loads(const LeapLoads& loads, std::int32_t blocks);

LeapTables build_leap_tables(const Scenario& scenario, const Crack& crack, const LeapLadder& ladder,
                             const LeapLoads& loads);

} // namespace fissura
