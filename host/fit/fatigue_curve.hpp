#pragma once

#include <cmath>
#include <vector>

#include "fissura/fit/growth_fit.hpp"
#include "gauss_newton.hpp"
#include "line_fits.hpp"

namespace fissura {

/// The median of a Weibull variable's logarithm is this many deviations above its mean.
inline constexpr double weibull_median_offset = 0.164284;

/// The mean logarithm of a fatigue test's result against its load; docs/fitting.md has the
/// relations. It is a straight line in logarithms, which may level off.
struct FatigueCurve {
  FatigueTest test = FatigueTest::speed;
  double toughness = 1;   ///< K is taken over this.
  FittedLine line;        ///< Against `abscissa`. Its deviation is that of results on the line.
  double threshold = NAN; ///< Evans and Wiederhorn's ratio; NaN for a power law.
  /// The logarithm of the inert strength, or of the speed in region II.
  double plateau = HUGE_VAL;
  double knee = 1;          ///< s in `v^-s = v_law^-s + v_II^-s`. The larger, the sharper.
  double plateau_slope = 0; ///< Of region II, against ln K. `plateau` is then that at `plateau_k`.
  double plateau_k = 1;
  FittedLine region_three{-HUGE_VAL}; ///< A speed that adds to that on the plateau.

  [[nodiscard]] double abscissa(double load) const;
  [[nodiscard]] double at(double load) const;
  [[nodiscard]] double region_two_at(double k) const {
    return plateau + plateau_slope * std::log(k / plateau_k);
  }
  /// As `at`, for the median. Strengths and lives are taken to follow Weibull's law.
  [[nodiscard]] double median_at(double load) const;
  /// The deviation there over that on the line. Slow growth narrows the scatter of strengths.
  [[nodiscard]] double spread_at(double load) const;

  [[nodiscard]] double exponent() const;
  /// The deviation of the logarithm of the inert strength that would cause the results' scatter.
  /// It is 0 for speeds, which do not depend on a flaw.
  [[nodiscard]] double inert_deviation() const;

  [[nodiscard]] bool has_threshold() const { return !std::isnan(threshold); }
  [[nodiscard]] bool has_plateau() const { return std::isfinite(plateau); }
  [[nodiscard]] bool has_region_three() const { return std::isfinite(region_three.intercept); }
};

/// At and below this exponent, strength has no plateau that these relations describe.
inline constexpr double least_exponent_with_plateau = 2.5;

enum class Plateau : std::uint8_t { fixed, fitted, sloping };

/// The curves of one form, each as a list of parameters that a search can vary.
class CurveFamily {
public:
  /// `loads` are the lowest and the highest at which they are fitted.
  CurveFamily(const FatigueCurve& pattern, Plateau plateau, const Interval& loads);

  /// The line's value at the middle of the loads, its slope, and then whichever of the threshold,
  /// the plateau, its slope and region III they have.
  [[nodiscard]] std::vector<double> values_of(const FatigueCurve& curve) const;
  [[nodiscard]] FatigueCurve curve_of(const std::vector<double>& values) const;
  [[nodiscard]] const ParameterLimits& limits() const { return limits_; }

private:
  FatigueCurve pattern_;
  Plateau plateau_;
  Interval loads_;
  double middle_;
  ParameterLimits limits_;
};

} // namespace fissura
