#pragma once

#include <functional>
#include <map>

#include "fissura/base/statistics.hpp"

namespace fissura {

/// `ln(-ln(1 - P))`, the height on Weibull paper. It is finite even at 0 and 1.
double weibull_height(double probability);

/// A failure probability that never falls as some quantity above 0 rises: a load, or a time. It is
/// known at some points, and read between them on Weibull paper, where it is nearly straight.
class RisingCurve {
public:
  using Probability = std::function<Estimate(double)>;

  struct Search {
    Interval range; ///< Beyond these a quantile counts as 0, or as infinite.
    double guess;
    double stride;    ///< The first step away from the points that are known, as a ratio.
    double tolerance; ///< On the height, or where the curve jumps on the logarithm of the quantity.
  };

  void add(double quantity, const Estimate& probability);
  /// Adds the points that a quantile needs. Those of earlier searches are used again.
  void search(double level, const Probability& probability, const Search& how);

  /// From the points so far. Its interval is where the limits on the probability reach the level.
  [[nodiscard]] Estimate quantile(double level) const;

private:
  using Side = double (*)(const Estimate&);
  using Points = std::map<double, Estimate>; ///< By the logarithm of the quantity.

  [[nodiscard]] Points::const_iterator first_reaching(double level, Side side) const;
  [[nodiscard]] double crossing(double level, Side side) const;
  const Estimate& at(double place, const Probability& probability);
  bool bracket(double level, Side side, const Probability& probability, const Search& how);

  Points points_;
};

} // namespace fissura
