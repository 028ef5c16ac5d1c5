#pragma once

#include <span>
#include <vector>

#include "fissura/solver/steady/toughness_table.hpp"

namespace fissura {

/// A cell's density is `(mass + slope u)/2`, for u from -1 to 1.
struct CellWeight {
  double mass = 0, slope = 0;
};

/// Cuts toughness into cells, in each of which its density is nearly linear.
class ToughnessCells {
public:
  /// The table must outlive it.
  ToughnessCells(const ToughnessLaw& law, const ToughnessTable& table);

  /// What the cells of one station must serve. All are in its own terms.
  struct Needs {
    std::span<const double> landmarks; ///< Rising. No grain beyond the last is crossed.
    double lowest_k;                   ///< Up to this, a grain breaks at once at any time.
    /// The least and the greatest scale of the grains that it serves, as multiples of its own. If
    /// both are 1, cells also end at the corners of the law.
    double least_scale, greatest_scale;
    /// After a proof test, the toughness at which growth stops; and otherwise 0.
    double arrests_after_test;
  };
  /// They rise. An atom has a cell that is a few rounding errors wide.
  [[nodiscard]] std::vector<double> limits(const Needs& needs, int level) const;
  /// Adds so much of the weight of each cell, which has the law's own probability and mean. The
  /// first takes in all below it.
  void weigh(std::span<const double> limits, double share, std::span<CellWeight> weights) const;
  /// Of a plain cell, in the logarithm of toughness.
  [[nodiscard]] double width(int level) const { return width_ / level; }
  /// Whether it has few enough corners and atoms for cells to end at each, and any at all.
  [[nodiscard]] bool has_few_corners() const { return !corners_.empty(); }

private:
  const ToughnessTable& table_;
  double width_;
  double weak_;                 ///< Grains below it are few, and fast beside the rest.
  double highest_;              ///< Next to none are above it.
  std::vector<double> corners_; ///< Rising.
};

} // namespace fissura
