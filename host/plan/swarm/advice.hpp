#pragma once

#include <span>
#include <vector>

#include "guide_column.hpp"

namespace fissura::swarm {

/// The least draw that chooses each of some things, in proportion to their weights. Each has some.
void add_thresholds(std::span<const double> weights, std::vector<std::uint32_t>& thresholds);

/// How far the guide is to be doubted.
struct Caution {
  /// The share of a slice's draws that the next tougher one gets at least, since the limit of what
  /// can be crossed may lie within it.
  double spill;
  double least_aimed; ///< The share of grains that are aimed, whatever the guide says.
};

/// A row of `SwarmTables::advice` for each node of a column.
void add_advice(const GuideColumn& column, std::span<const Slice> slices, const Caution& caution,
                std::vector<std::uint32_t>& advice);

/// The same for `SwarmTables::goings`.
void add_goings(const GuideColumn& column, std::vector<Going>& goings);

} // namespace fissura::swarm
