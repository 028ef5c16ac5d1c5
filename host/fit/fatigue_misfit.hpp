#pragma once

#include <optional>
#include <vector>

#include "fatigue_curve.hpp"

// Tests of a fatigue curve against its own data. The results are put in groups by load.

namespace fissura {

/// A p-value for each way of failing. It is NaN where the data are too few to tell.
struct Misfits {
  double shape = NAN;   ///< The groups lie off the curve.
  double scatter = NAN; ///< They differ in their scatter.
  double outlier = NAN; ///< One result lies too far out.

  std::size_t furthest = 0; ///< That point.
  /// The loads of the groups with the least and the most scatter, and the ratio of their
  /// deviations.
  double tightest_load = 0, widest_load = 0, scatter_ratio = NAN;

  [[nodiscard]] double least() const;
  [[nodiscard]] int count() const;
};

/// The points of each group. Each load is a group if it was repeated, and otherwise neighbours are
/// put together.
using LoadGroups = std::vector<std::vector<std::size_t>>;
LoadGroups group_by_load(const std::vector<FatiguePoint>& points, std::size_t parameters);

/// For speeds and strengths: the F-test of lack of fit, Brown and Forsythe's of equal scatter, and
/// the largest studentised residual with Bonferroni's bound.
Misfits misfits_of_curve(const FatigueCase& problem, const FatigueCurve& curve,
                         std::size_t parameters);

/// For lives: likelihood ratios against a scale, and then a modulus, for each group; and the
/// furthest tail. Their laws are only roughly chi-square, so the least needs calibrating.
Misfits misfits_of_lives(const std::vector<LinePoint>& points, const FittedLine& line,
                         const LoadGroups& groups);

} // namespace fissura
