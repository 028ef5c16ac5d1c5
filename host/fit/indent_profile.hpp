#pragma once

#include <cstdint>
#include <vector>

#include "indent_model.hpp"

namespace fissura {

/// How well the lengths bear out each value of one parameter, the others being fitted anew to it.
///
/// The noise, and beta, each trade against the deviation along a flat valley with closed ends,
/// where the percentiles of a plain bootstrap lie too close together. The signed root of twice the
/// loss in log-likelihood stays nearly standard normal there, so it gives a confidence distribution
/// from which a resample can draw that parameter.
class IndentProfile {
public:
  enum class Of : std::uint8_t { noise, shape };

  struct Point {
    double value = 0;
    double root = 0;
    std::vector<double> parameters;
  };

  /// `start` is at or near the most likely fit.
  IndentProfile(Of parameter, IndentModel model, const std::vector<double>& start);

  /// In rising order of their values, which the signs of their roots follow.
  [[nodiscard]] const std::vector<Point>& points() const { return points_; }

  struct Draw {
    double value;
    std::size_t nearest_point;
  };
  /// The value with this much confidence below it. Where the profile has several dips, it is the
  /// one farthest from the best.
  [[nodiscard]] Draw quantile(double confidence) const;

private:
  std::vector<Point> points_;
};

} // namespace fissura
