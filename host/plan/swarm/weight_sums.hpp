#pragma once

#include <cstdint>
#include <span>

#include "fissura/base/statistics.hpp"

namespace fissura::swarm {

/// What the weights of some swarms say of one probability.
struct WeightSums {
  double mean = 0;
  double standard_error = 0;
  double heaviest = 0;         ///< At least what the heaviest swarm raises the mean by.
  double effective_swarms = 0; ///< So many equal weights would be as precise.

  /// Whether enough swarms share the sum for its error to be believed.
  [[nodiscard]] bool is_trusted() const;
  /// Three standard errors, and more as fewer swarms carry the sum. It allows for the tables too.
  [[nodiscard]] Interval interval() const;
};

/// From cells that `WeightCells` lays out.
WeightSums weight_sums(std::span<const std::uint64_t> cells, std::int32_t checkpoint,
                       std::uint64_t swarms);

} // namespace fissura::swarm
