#pragma once

#include <span>
#include <vector>

#include "time_grid.hpp"

namespace fissura {

/// The probability of a cell of toughness over K. Its density is `mass + slope x`, over the cell's
/// width, with x from -1 to 1.
struct RatioCell {
  double mass = 0, slope = 0;
};

/// Where a grain sends the probability that enters it at each node. The exit depends only on the
/// grain's toughness over its K, so this is worked out once, for cells of that ratio, and serves
/// every grain of one length and one mix of loads. Exits are shared among nodes so as to keep their
/// mean. From node a to node b, a cell sends `by_mass mass + by_slope slope`, where, as means over
/// the cell,
///
///   by_mass = mean of share_b(exit(a, x)),  by_slope = mean of x share_b(exit(a, x)).
class Transitions {
public:
  /// `limits` are those of the cells. Cell 0 has all ratios up to the first, which break at once.
  Transitions(const ChainGrid& grid, const Crossing& crossing, std::span<const double> limits);

  /// Adds so much of it to `after`. Every term is positive, so tiny probabilities keep their
  /// digits.
  void apply(std::span<const RatioCell> cells, std::span<const double> before,
             std::span<double> after, double share = 1) const;

private:
  /// One that is not 0. `node` is that of the exit.
  struct Entry {
    std::uint32_t cell, node;
    double by_mass, by_slope;
  };
  class Builder;

  std::vector<Entry> entries_;
  std::vector<std::size_t> ends_; ///< Of each entry node's entries.
};

} // namespace fissura
