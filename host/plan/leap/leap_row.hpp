#pragma once

#include <cstdint>
#include <span>

#include "leap_tables.hpp"

namespace fissura {

/// One block of grains at one level and load.
struct BlockAtLevel {
  std::int32_t first = 0, count = 0;
  double tail = 0; ///< No grain of it is more likely to take τ.
  double mean = 0; ///< Seconds to pass over them all.
  double ratio = 1;
};

/// Above this chance, leaping gains nothing and every grain is a candidate.
inline constexpr double certain_tail = 0.6;

/// Appends one level to the tables. Blocks are joined into the stretches that need fewest cells,
/// which is to say the fewest candidates that are not kept.
/// Few cracks get past the first `likely_blocks`, so the cells there are larger.
void append_leap_row(std::span<const BlockAtLevel> blocks, std::size_t likely_blocks, bool poisson,
                     LeapTables& tables);

} // namespace fissura
