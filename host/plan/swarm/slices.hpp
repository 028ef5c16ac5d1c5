#pragma once

#include <vector>

#include "fissura/physics/swarm/grains.hpp"
#include "swarm_crack.hpp"

namespace fissura::swarm {

struct Slices {
  std::vector<Slice> slices;
  std::vector<double> odds;    ///< At which each starts, and the last ends.
  std::vector<double> middles; ///< The median toughness of each.
};

/// Cuts toughness into about so many slices, which are narrowest where it decides whether a grain
/// is crossed in time.
Slices cut_slices(const SwarmCrack& crack, const SwarmTables& tables, int count,
                  std::int64_t& work);

/// The grain that the guide takes to lie between two positions.
Grain typical_grain(const SwarmTables& tables, double from, double to);

} // namespace fissura::swarm
