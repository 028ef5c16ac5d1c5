#pragma once

#include <vector>

#include "fatigue_curve.hpp"

namespace fissura {

/// Fits a line to the logarithms of lives, by maximum likelihood with run-outs censored.
class LifeFitter {
public:
  explicit LifeFitter(const FatigueCase& problem);

  [[nodiscard]] const std::vector<LinePoint>& points() const { return points_; }
  /// The same tests under a line. They stop where they did at that stress, or else at the latest
  /// result of all.
  [[nodiscard]] std::vector<LinePoint> simulate(const FittedLine& line, RandomStream& random) const;

private:
  std::vector<LinePoint> points_;
  std::vector<double> stops_; ///< By point.
};

/// A line that the truth is as likely to be, given that tests simulated under `best` gave `found`.
/// The errors of a fit, in units of its own scatter, have nearly one law whatever the truth.
FittedLine pivoted(const FittedLine& best, const FittedLine& found);

} // namespace fissura
