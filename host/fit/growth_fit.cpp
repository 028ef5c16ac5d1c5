#include "fissura/fit/growth_fit.hpp"

#include <algorithm>
#include <cmath>

#include "fatigue_study.hpp"
#include "fissura/base/log_spaced.hpp"
#include "fissura/model/ranges.hpp"
#include "inert_strength.hpp"
#include "percentile_interval.hpp"

// From a curve through fatigue tests to a growth law; docs/fitting.md has the relations.

namespace fissura {
namespace {

/// The logarithm of `B S^(n-2)`, by which the life at a stress σ is that over `σ^n`.
double log_life_constant(const FatigueCurve& curve) {
  const double n = curve.exponent();
  return curve.test == FatigueTest::stress_rate ? (n + 1) * curve.line.intercept - std::log(n + 1)
                                                : curve.line.intercept;
}

/// The deviation of the logarithm of the life.
double life_deviation(const FatigueCurve& curve) {
  return curve.line.deviation * (curve.test == FatigueTest::stress_rate ? curve.exponent() + 1 : 1);
}

/// Of the geometric mean: the stated one, or else the plateau of the strengths; NaN with neither.
double log_inert_strength(const FatigueCase& problem, const FatigueCurve& best,
                          const FatigueCurve& own) {
  if (problem.inert_strength) {
    return log_of_stated_strength(problem, best.inert_deviation());
  }
  return problem.test == FatigueTest::stress_rate && own.has_plateau() ? own.plateau : NAN;
}

/// The specimen fails when its strength has fallen to the stress, which shortens the life of one
/// that is loaded nearly to its inert strength. Lives that were measured show that themselves.
double median_life(const FatigueCurve& curve, double stress) {
  const double n = curve.exponent();
  const double log_life = log_life_constant(curve) - n * std::log(stress) +
                          weibull_median_offset * life_deviation(curve);
  const double median_inert = curve.plateau + weibull_median_offset * curve.inert_deviation();
  const double share_left =
      curve.has_plateau() ? -std::expm1((n - 2) * (std::log(stress) - median_inert)) : 1;
  return std::exp(log_life) * std::max(share_left, 0.0);
}

template <class Quantity> Estimate over_draws(const FatigueStudy& study, Quantity quantity) {
  std::vector<double> values;
  values.reserve(study.draws.size());
  for (const FatigueCurve& draw : study.draws) {
    values.push_back(quantity(draw));
  }
  const Interval central = percentile_interval(std::move(values), bootstrap_confidence);
  return {quantity(study.best), std::isnan(central.low) ? Interval{0, HUGE_VAL} : central};
}

bool is_usable(const GrowthParameters& draw, const GrowthParameters& best) {
  const bool has_velocity = bounds::positive.hold(draw.velocity);
  return growth_exponents.hold(draw.exponent) && (has_velocity || std::isnan(best.velocity));
}

void add_lives(const FatigueStudy& study, GrowthFit& fit) {
  if (fit.problem.test == FatigueTest::speed) {
    return;
  }
  if (study.best.line.deviation >= least_scatter) {
    fit.life_modulus = over_draws(study, [](const FatigueCurve& curve) {
      return log_weibull_deviation / life_deviation(curve);
    });
  }
  for (const double stress : fit.problem.life_stresses) {
    const double inert =
        fit.typical_inert_strength * std::exp(weibull_median_offset * study.best.inert_deviation());
    fit.lives.push_back(over_draws(study, [&](const FatigueCurve& curve) {
      return stress >= inert ? 0 : median_life(curve, stress);
    }));
  }
}

void add_curve(const FatigueCurve& best, GrowthFit& fit) {
  constexpr int steps = 100;
  const std::vector<FatiguePoint>& points = fit.problem.points;
  const auto [lowest, highest] = std::ranges::minmax(points, {}, &FatiguePoint::load);
  for (const double load : log_spaced(lowest.load, highest.load, steps)) {
    fit.curve.push_back({load, std::exp(best.at(load))});
  }
  std::vector<LinePoint> logs;
  for (const FatiguePoint& point : points) {
    fit.residuals.push_back(std::log(point.result) - best.at(point.load));
    logs.push_back({std::log(point.load), std::log(point.result)});
  }
  if (best.test == FatigueTest::stress_rate) {
    fit.straight_exponent = FatigueCurve{best.test, 1, least_squares_line(logs)}.exponent();
  }
}

} // namespace

/// With B = 2 Kc² / (C Y² (n - 2)), either of the velocity C and the constant B gives the other.
GrowthParameters growth_parameters(const FatigueCase& problem, const FatigueCurve& curve,
                                   double log_inert_strength) {
  const double n = curve.exponent();
  const auto converted = [&](double one) {
    const double ratio = problem.toughness.value_or(NAN) / problem.shape_factor.value_or(NAN);
    return n > 2 ? 2 * ratio * ratio / (one * (n - 2)) : NAN;
  };
  const double plateau = curve.has_plateau() ? std::exp(curve.plateau) : NAN;
  if (problem.test != FatigueTest::speed) {
    const double constant =
        n > 2 ? std::exp(log_life_constant(curve) - (n - 2) * log_inert_strength) : NAN;
    return {n, converted(constant), NAN, constant, NAN, plateau};
  }
  const double velocity = problem.toughness ? std::exp(curve.line.intercept) : NAN;
  if (curve.has_threshold()) {
    return {n, velocity, curve.threshold, NAN, plateau};
  }
  const double still = problem.still.empty() ? NAN : std::ranges::max(problem.still);
  return {n, velocity, problem.toughness ? still / curve.toughness : NAN, converted(velocity),
          plateau};
}

Interval GrowthFit::interval(double GrowthParameters::*parameter) const {
  if (parameter == &GrowthParameters::threshold_ratio && law == GrowthLaw::power) {
    const double moving = std::ranges::min(problem.points, {}, &FatiguePoint::load).load;
    return {best.threshold_ratio,
            std::isnan(best.threshold_ratio) ? NAN : moving / problem.toughness.value_or(NAN)};
  }
  std::vector<double> values;
  for (const GrowthParameters& draw : resampled) {
    values.push_back(draw.*parameter);
  }
  const Interval central = percentile_interval(std::move(values), bootstrap_confidence);
  const bool is_unbounded = std::isnan(central.low) && !std::isnan(best.*parameter);
  return is_unbounded ? Interval{0, HUGE_VAL} : Interval{std::max(central.low, 0.0), central.high};
}

GrowthFit growth_fit_of(const FatigueCase& problem, const FatigueStudy& study) {
  // A fit that wants no plateau pushes it far away.
  constexpr double out_of_sight = 2;
  const double highest = std::ranges::max(problem.points, {}, &FatiguePoint::result).result;
  const bool shows_plateau =
      study.plateau != Plateau::fixed && std::exp(study.best.plateau) < out_of_sight * highest;
  const auto parameters_of = [&](const FatigueCurve& curve) {
    GrowthParameters own =
        growth_parameters(problem, curve, log_inert_strength(problem, study.best, curve));
    own.plateau_strength = shows_plateau ? own.plateau_strength : NAN;
    return own;
  };
  GrowthFit fit{problem,
                study.best.has_threshold() ? GrowthLaw::evans_wiederhorn : GrowthLaw::power,
                parameters_of(study.best)};
  if (growth_exponents.hold(fit.best.exponent) && !is_usable(fit.best, fit.best)) {
    throw InputError(problem.place,
                     "these results give a velocity outside 1e-30 to 1e30 m/s; check toughness, "
                     "inert_strength and shape_factor, and their units");
  }
  if (!is_usable(fit.best, fit.best)) {
    throw InputError(problem.place,
                     "these results show no slow growth that the law could describe: speed must "
                     "rise with K, strength with the stress rate, and life must fall with stress; "
                     "check the columns and their units");
  }
  for (const FatigueCurve& draw : study.draws) {
    fit.resampled.push_back(parameters_of(draw));
    fit.unbounded += is_usable(fit.resampled.back(), fit.best) ? 0 : 1;
  }
  fit.scatter = study.best.line.deviation;
  fit.threshold_p_value = study.threshold_p_value;
  if (problem.test != FatigueTest::speed) {
    fit.typical_inert_strength = std::exp(log_inert_strength(problem, study.best, study.best));
  }
  add_lives(study, fit);
  add_curve(study.best, fit);
  fit.review = review_growth(fit, study);
  return fit;
}

GrowthFit fit_growth(const FatigueCase& problem) {
  return growth_fit_of(problem, study_fatigue(problem));
}

} // namespace fissura
