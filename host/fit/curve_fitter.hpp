#pragma once

#include <vector>

#include "fatigue_curve.hpp"

namespace fissura {

/// A curve that was fitted by least squares.
struct FittedCurve {
  FatigueCurve curve;
  Plateau plateau = Plateau::fixed;
  std::size_t parameters = 2;
  double squares = HUGE_VAL; ///< Of the residuals.
};

/// Fits curves to the logarithms of speeds or of strengths.
class CurveFitter {
public:
  explicit CurveFitter(const FatigueCase& problem);

  /// The local fit among curves of the form of `start`.
  [[nodiscard]] FittedCurve fit(const FatigueCurve& start, Plateau plateau) const;
  /// The fit to tests that are simulated under `best`.
  [[nodiscard]] FatigueCurve resample(const FittedCurve& best, RandomStream& random) const;

  /// A curve with that threshold, whose line fits the results at loads within an interval.
  [[nodiscard]] FatigueCurve line_within(const Interval& loads, double threshold = NAN) const;

  /// How often a fit with fewer parameters would by chance be this much worse, by the F-test.
  [[nodiscard]] double chance_of_gain(const FittedCurve& plainer, const FittedCurve& richer) const;

  [[nodiscard]] const std::vector<double>& loads() const {
    return loads_;
  }                                                                       ///< Rising, and distinct.
  [[nodiscard]] const std::vector<double>& logs() const { return logs_; } ///< By point.

private:
  [[nodiscard]] FittedCurve fit_to(const std::vector<double>& logs, const FatigueCurve& start,
                                   Plateau plateau) const;

  const FatigueCase& problem_;
  std::vector<double> logs_, loads_;
  std::vector<double> counts_;       ///< By load.
  std::vector<std::size_t> load_of_; ///< By point.
};

} // namespace fissura
