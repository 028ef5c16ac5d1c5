#pragma once

#include <vector>

#include "guide_column.hpp"
#include "swarm_crack.hpp"

namespace fissura::swarm {

/// The moment at which a tip has this lateness.
Moment moment_of(const SwarmCrack& crack, const SwarmTables& tables, double lateness);

/// A column's bands, across each of which its chance changes little.
struct GuideBands {
  std::vector<Band> bands;
  std::vector<const GuideNode*> nodes; ///< The best in each.
  double log_unit = log_of_none;       ///< Of their worths.
};

GuideBands find_bands(const SwarmCrack& crack, const SwarmTables& tables,
                      const GuideColumn& column);

} // namespace fissura::swarm
