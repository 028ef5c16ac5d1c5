#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "fissura/base/statistics.hpp"
#include "fissura/fit/fit_review.hpp"
#include "fissura/input/settings.hpp"
#include "fissura/model/growth.hpp"

namespace fissura {

enum class FatigueTest : std::uint8_t { speed, stress_rate, constant_stress };

std::string_view name_of(FatigueTest test);

/// Which average of the specimens' inert strengths is given. `scale` is Weibull's.
enum class InertStatistic : std::uint8_t { mean, median, geometric_mean, scale };

std::string_view name_of(InertStatistic statistic);

/// K and speed; stress rate and strength; or stress and life. In SI.
struct FatiguePoint {
  double load = 0;
  double result = 0;
  bool censored = false; ///< A life at which the test was stopped.
};

struct FatigueCase {
  FatigueTest test = FatigueTest::speed;
  std::vector<FatiguePoint> points;
  std::vector<double> still; ///< Values of K at which the crack did not move.
  std::optional<double> toughness, inert_strength, shape_factor;
  /// For speeds. Unless it is given, Evans-Wiederhorn is taken where it fits clearly better.
  std::optional<GrowthLaw> law;
  std::size_t resamples = 2000;
  std::uint64_t seed = 1;
  Location place;

  InertStatistic inert_statistic = InertStatistic::mean;
  /// Whether speeds or strengths level off. Unless it is given, they do where the data show it, or
  /// for strengths where the inert one is known.
  std::optional<bool> plateau{};
  std::vector<double> life_stresses{}; ///< At which the life is wanted. Not for speeds.
};

FatigueCase read_fatigue_case(const Settings& settings);

/// Each is NaN where the data do not give it.
struct GrowthParameters {
  double exponent = 0;
  double velocity = 0;
  double threshold_ratio = 0;
  double constant = 0; ///< B, in Pa² s, for slow growth over a field.

  double plateau_speed = NAN; ///< That of region II. The rest then describe region I.
  /// The geometric mean at which strengths level off, where it was fitted.
  double plateau_strength = NAN;
};

struct GrowthFit {
  FatigueCase problem;
  GrowthLaw law = GrowthLaw::power;
  GrowthParameters best;
  std::vector<GrowthParameters> resampled; ///< Joint draws, by a parametric bootstrap.
  /// Draws in which strength or life hardly depends on time, so that they give no law.
  std::size_t unbounded = 0;
  double scatter = 0; ///< The deviation of the logarithm of the result about the line.
  /// For speeds: how often a power law would by chance fit this much worse than Evans-Wiederhorn.
  std::optional<double> threshold_p_value;
  std::vector<FatiguePoint> curve; ///< The fitted result over the range of the loads.

  std::vector<double> residuals{}; ///< By point: the logarithm of its result over the fitted one.
  double straight_exponent = NAN;  ///< For strengths: from one line through all, as in ASTM C1368.
  double typical_inert_strength = NAN; ///< The geometric mean that B rests on.
  /// Weibull's modulus of the lives at any one stress, as measured or as the strengths imply.
  std::optional<Estimate> life_modulus{};
  std::vector<Estimate> lives{}; ///< The median at each of `life_stresses`.
  FitReview review{};

  /// The central 95 % of the draws.
  [[nodiscard]] Interval interval(double GrowthParameters::*parameter) const;
};

GrowthFit fit_growth(const FatigueCase& problem);

} // namespace fissura
