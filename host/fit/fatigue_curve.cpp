#include "fatigue_curve.hpp"

#include <algorithm>

#include "fissura/base/kinds.hpp"

namespace fissura {
namespace {

/// `ln(exp(one) + exp(other))`.
double log_of_sum(double one, double other) {
  return std::max(one, other) + std::log1p(std::exp(-std::abs(one - other)));
}

/// Solves `(σ/S)^(n - 2) + (σ/σ_line)^(n + 1) = 1` for ln σ. The logarithm of that sum is convex,
/// so Newton's method comes down to the root from the lesser of the two.
double levelled_strength(double on_line, double inert, double exponent) {
  constexpr double close_enough = 1e-13;
  double strength = std::min(on_line, inert);
  for (double step = 1; step > close_enough;) {
    const double fast = std::exp((exponent - 2) * (strength - inert));
    const double slow = std::exp((exponent + 1) * (strength - on_line));
    step = std::log(fast + slow) * (fast + slow) / ((exponent - 2) * fast + (exponent + 1) * slow);
    strength -= step;
  }
  return strength;
}

} // namespace

double FatigueCurve::abscissa(double load) const {
  const double ratio = load / toughness;
  return std::log(has_threshold() ? (ratio - threshold) / (1 - ratio) : ratio);
}

double FatigueCurve::at(double load) const {
  const double on_line = line.at(abscissa(load));
  if (!has_plateau()) {
    return on_line;
  }
  if (test == FatigueTest::stress_rate) {
    return levelled_strength(on_line, plateau, exponent());
  }
  // With a knee of 1, reaction and transport take their times one after the other.
  const double levelled = -log_of_sum(-knee * on_line, -knee * region_two_at(load)) / knee;
  return has_region_three() ? log_of_sum(levelled, region_three.at(abscissa(load))) : levelled;
}

double FatigueCurve::median_at(double load) const {
  const double offset = test == FatigueTest::speed ? 0 : weibull_median_offset;
  return at(load) + offset * line.deviation * spread_at(load);
}

double FatigueCurve::spread_at(double load) const {
  if (test != FatigueTest::stress_rate || !has_plateau()) {
    return 1;
  }
  const double n = exponent();
  const double slow_share = std::exp((n + 1) * (at(load) - line.at(abscissa(load))));
  return (n + 1) / (n - 2 + 3 * slow_share);
}

double FatigueCurve::exponent() const {
  switch (test) {
  case FatigueTest::speed:
    return line.slope;
  case FatigueTest::stress_rate:
    return line.slope > 0 ? 1 / line.slope - 1 : HUGE_VAL;
  case FatigueTest::constant_stress:
    return -line.slope;
  }
  unknown_kind();
}

double FatigueCurve::inert_deviation() const {
  const double n = exponent();
  if (test == FatigueTest::speed || !(n > least_exponent_with_plateau) || std::isinf(n)) {
    return 0;
  }
  return line.deviation * (test == FatigueTest::stress_rate ? n + 1 : 1) / (n - 2);
}

CurveFamily::CurveFamily(const FatigueCurve& pattern, Plateau plateau, const Interval& loads)
    : pattern_(pattern), plateau_(plateau), loads_(loads),
      middle_(std::sqrt(loads.low * loads.high)) {
  constexpr Interval any{-HUGE_VAL, HUGE_VAL};
  // The least of these is an exponent that counts as no slow growth at all.
  constexpr Interval levelling_slopes{5e-5, 1 / (least_exponent_with_plateau + 1)};
  // The threshold is the logarithm of its share of the way down from the lowest K to 0.
  constexpr Interval threshold_places{-14, -1e-6};
  const bool levels = pattern.test == FatigueTest::stress_rate && pattern.has_plateau();
  const auto allow = [&](const Interval& range) {
    limits_.low.push_back(range.low);
    limits_.high.push_back(range.high);
  };
  allow(any);
  allow(levels ? levelling_slopes : any);
  if (pattern.has_threshold()) {
    allow(threshold_places);
  }
  if (plateau != Plateau::fixed) {
    constexpr double far = 10; // It then has no more effect.
    allow({pattern.plateau - far, pattern.plateau + far});
  }
  if (plateau == Plateau::sloping) {
    allow({0, std::abs(pattern.line.slope) / 2}); // Any steeper would be no other region.
  }
  if (pattern.has_region_three()) {
    allow(any);
    allow({0, HUGE_VAL});
  }
}

std::vector<double> CurveFamily::values_of(const FatigueCurve& curve) const {
  std::vector<double> values{curve.line.at(curve.abscissa(middle_)), curve.line.slope};
  if (pattern_.has_threshold()) {
    values.push_back(std::log1p(-curve.threshold * curve.toughness / loads_.low));
  }
  if (plateau_ != Plateau::fixed) {
    values.push_back(curve.plateau);
  }
  if (plateau_ == Plateau::sloping) {
    values.push_back(curve.plateau_slope);
  }
  if (pattern_.has_region_three()) {
    values.insert(values.end(),
                  {curve.region_three.at(curve.abscissa(loads_.high)), curve.region_three.slope});
  }
  return values;
}

FatigueCurve CurveFamily::curve_of(const std::vector<double>& values) const {
  FatigueCurve curve = pattern_;
  std::size_t next = 2;
  if (pattern_.has_threshold()) {
    curve.threshold = -std::expm1(values[next++]) * loads_.low / curve.toughness;
  }
  curve.line.slope = values[1];
  curve.line.intercept = values[0] - values[1] * curve.abscissa(middle_);
  if (plateau_ != Plateau::fixed) {
    curve.plateau = values[next++];
  }
  if (plateau_ == Plateau::sloping) {
    curve.plateau_slope = values[next++];
  }
  if (pattern_.has_region_three()) {
    const double slope = values[next + 1];
    curve.region_three = {values[next] - slope * curve.abscissa(loads_.high), slope};
  }
  return curve;
}

} // namespace fissura
