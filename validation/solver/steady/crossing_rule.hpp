#pragma once

#include <vector>

#include "window.hpp"

namespace fissura {

/// The crossing time of one grain, as times with probabilities.
struct CrossingLaw {
  double at_once = 0;
  double too_late = 0; ///< Beyond the window's extent, arrest included.
  std::vector<double> times, probabilities;
};

/// Gauss quadrature over toughness, cut wherever the law has a new piece and wherever the crossing
/// time passes a line of a grid, which is fine enough for a series of `terms` terms.
class CrossingRule {
public:
  CrossingRule(const SteadyProblem& problem, const Window& window, double length,
               std::size_t terms);
  /// With lines at just these times, of which the last is the extent.
  CrossingRule(const SteadyProblem& problem, double length, const std::vector<double>& times);

  [[nodiscard]] const std::vector<double>& ratios() const { return ratios_; }
  [[nodiscard]] CrossingLaw at(double k) const;

private:
  void add_stretch(CrossingLaw& law, const ToughnessTable::Piece& piece, double k, double from,
                   double to) const;

  const SteadyProblem& problem_;
  double length_;
  std::vector<double> ratios_; ///< Of toughness to K at the lines, rising from 1.
};

} // namespace fissura
