#include <numeric>

#include "fissura/fit/beremin_fit.hpp"
#include "fissura/fit/growth_fit.hpp"
#include "fissura/fit/material_fit.hpp"
#include "fissura/fit/minimise.hpp"
#include "fissura/fit/percentile_interval.hpp"
#include "fissura/fit/pooled_fit.hpp"
#include "fissura/fit/toughness_fit.hpp"
#include "fissura/fit/weibull_likelihood.hpp"
#include "refusals.hpp"
#include "support.hpp"

namespace fissura {
namespace {

const std::vector<Measurement> bars{{312}, {355}, {371, true}, {380}, {402}, {415}, {430, true}};

/// From the density and the survival function, as a textbook has them.
double textbook_likelihood(double modulus, double scale) {
  double sum = 0;
  for (const Measurement& bar : bars) {
    const double ratio = bar.value / scale;
    sum -= std::pow(ratio, modulus);
    sum += bar.censored ? 0 : std::log(modulus / scale * std::pow(ratio, modulus - 1));
  }
  return sum;
}

FatigueCase speeds_by_a_power_law() {
  FatigueCase problem{.toughness = 2e6, .law = GrowthLaw::power, .resamples = 200};
  for (const double ratio : {0.5, 0.6, 0.7, 0.8, 0.9}) {
    problem.points.push_back({ratio * 2e6, 3e-3 * std::pow(ratio, 17)});
  }
  return problem;
}

} // namespace

TEST(WeibullLikelihood, DiffersBetweenModuliAsTheTextbookOneDoes) {
  const std::array sample{BracketSeries{brackets_of(bars)}};
  const WeibullEstimate low = weibull_at_modulus(sample, 6);
  const WeibullEstimate high = weibull_at_modulus(sample, 7);
  const double gain = textbook_likelihood(7, std::exp(high.log_scale)) -
                      textbook_likelihood(6, std::exp(low.log_scale));
  EXPECT_NEAR((high.likelihood - low.likelihood) / gain, 1, 1e-8);
  constexpr double failures = 5;
  EXPECT_NEAR(effective_failures(sample, low), failures, 1e-8);
}

TEST(WeibullFit, IsTheMaximumOfTheLikelihoodInAnyUnit) {
  const WeibullFit fit = fit_weibull({"", bars});
  const std::vector<double> best = minimise(
      [](const std::vector<double>& at) { return -textbook_likelihood(at[0], 400 * at[1]); },
      {5, 1}, {{1, 0.5}, {50, 2}, 0.1, 1e-9});
  EXPECT_NEAR(fit.modulus / best[0], 1, 1e-6);
  EXPECT_NEAR(fit.scale / (400 * best[1]), 1, 1e-6);

  std::vector<Measurement> huge = bars;
  for (Measurement& bar : huge) {
    bar.value *= 1e200;
  }
  EXPECT_NEAR(fit_weibull({"", huge}).modulus / fit.modulus, 1, 1e-9);
}

TEST(PooledFit, OfOneUniformSeriesIsItsOwnFitScaledBySize) {
  const Field eight_cubes{[](const FieldSink& sink) {
    sink.begin(Numbering::rows);
    sink.point({.volume = 8e-9, .principal = {1, 0, 0}});
    return FieldInfo{};
  }};
  const PooledCase problem{{.reference_volume = 1e-9}, {{"bars", eight_cubes, bars}}};
  const WeibullFit alone = fit_weibull({"", bars});
  const WeibullLaw pooled = fit_pooled(problem).law;
  EXPECT_NEAR(pooled.modulus / alone.modulus, 1, 1e-6);
  EXPECT_NEAR(pooled.scale / alone.scale, std::pow(8, 1 / alone.modulus), 1e-6);
  expect_refusals<PooledCase>(
      problem, fit_pooled,
      {{"no series", [](auto& one) { one.series.clear(); }},
       {"confidence is 95", [](auto& one) { one.confidence = 95; }},
       {"reference_volume", [](auto& one) { one.law.reference_volume = 0; }},
       {"no threshold", [](auto& one) { one.law.threshold = 100; }},
       {"nothing to read", [](auto& one) { one.series[0].field = {}; }}});
}

TEST(PercentileInterval, CountsAMissingDrawAgainstBothTails) {
  std::vector<double> draws(200);
  std::iota(draws.rbegin(), draws.rend(), 1);
  EXPECT_EQ(percentile_interval(draws, 0.95).low, 6);
  EXPECT_EQ(percentile_interval(draws, 0.95).high, 195);
  std::fill_n(draws.begin() + 100, 5, NAN);
  EXPECT_EQ(percentile_interval(draws, 0.95).low, 1);
  EXPECT_EQ(percentile_interval(draws, 0.95).high, 200);
  draws[0] = NAN;
  EXPECT_TRUE(std::isnan(percentile_interval(draws, 0.95).low));
  EXPECT_TRUE(std::isnan(percentile_interval({}, 0.95).high));
}

TEST(GrowthFit, GivesBackTheLawOfExactSpeeds) {
  const GrowthFit fit = fit_growth(speeds_by_a_power_law());
  EXPECT_NEAR(fit.best.exponent / 17, 1, 1e-10);
  EXPECT_NEAR(fit.best.velocity / 3e-3, 1, 1e-10);
  EXPECT_NEAR(fit.interval(&GrowthParameters::exponent).high / 17, 1, 1e-8);
}

TEST(FitChecks, AWeibullFitNeedsAShareForItsConfidence) {
  const WeibullData data{"", {{3}, {4}, {5}, {7}}};
  for (const double confidence : {95.0, 1.0, 0.0, -0.9, std::nan("")}) {
    EXPECT_THAT([&] { fit_weibull(data, confidence); }, refuses("like 0.95"));
  }
  EXPECT_THAT([] { fit_weibull({"", {{3}, {NAN}, {5}, {7}}}); }, refuses("finite values"));
  EXPECT_THAT([] { fit_weibull({}); }, refuses("at least 3"));
  EXPECT_THAT([] { fit_weibull({"", {{3, false, "", 4}}}); }, refuses("from 0 to below"));
  EXPECT_THAT([&] { fit_weibull_scale(data, NAN); }, refuses("modulus"));
  EXPECT_THAT([] { fit_weibull_scale({}, 10); }, refuses("no specimens"));
}

TEST(FitChecks, AWrongFatigueCaseIsRefused) {
  expect_refusals<FatigueCase>(
      speeds_by_a_power_law(), fit_growth,
      {{"needs at least", [](auto& one) { one.points.clear(); }},
       {"points[2].result is 0", [](auto& one) { one.points[2].result = 0; }},
       {"at most the toughness", [](auto& one) { one.toughness = 2; }},
       {"can be censored", [](auto& one) { one.points[0].censored = true; }},
       {"still[0]", [](auto& one) { one.still = {1.5e6}; }},
       {"resamples", [](auto& one) { one.resamples = SIZE_MAX; }},
       {"life_stresses[0]", [](auto& one) { one.life_stresses = {-1}; }},
       {"speeds give no life", [](auto& one) { one.life_stresses = {1e8}; }},
       {"inert_statistic", [](auto& one) { one.inert_statistic = InertStatistic{9}; }},
       {"too few", [](auto& one) { one.plateau = true; }},
       {"needs no fit", [](auto& one) { one.law = GrowthLaw::table; }},
       {"shape_factor", [](auto& one) { one.shape_factor = 0; }}});
}

TEST(FitChecks, AWrongMaterialCaseIsRefused) {
  expect_refusals<MaterialCase>(
      {{.grain_size = 2e-6, .toughness = LognormalToughness{1e6, 0.1}}, speeds_by_a_power_law()},
      fit_material,
      {{"grain_size", [](auto& one) { one.material.grain_size = 0; }},
       {"gauge_length", [](auto& one) { one.gauge_length = 1e-9; }},
       {"another distribution", [](auto& one) { one.other_shapes = {ConstantToughness{1e6}}; }},
       {"add toughness", [](auto& one) { one.tests.toughness.reset(); }},
       {"add shape_factor", [](auto& one) { one.tests.inert_strength = 4e8; }}});
}

TEST(FitChecks, AWrongIndentationCaseIsRefused) {
  expect_refusals<IndentationCase>(
      read_indentation_case(example_settings("vickers", {"indentation.bootstrap=0"})),
      fit_toughness,
      {{"at least 10", [](auto& one) { one.series.clear(); }},
       {"lengths is empty", [](auto& one) { one.series[0].lengths.clear(); }},
       {"rising order", [](auto& one) { std::ranges::reverse(one.series[0].lengths); }},
       {"in metres", [](auto& one) { one.series[0].lengths.back() = 35; }},
       {"series[0].load", [](auto& one) { one.series[0].load = 0; }},
       {"exactly one", [](auto& one) { one.constant = one.mean_toughness = 1; }},
       {"hold", [](auto& one) { one.hold = -1; }},
       {"noise", [](auto& one) { one.noise = 10; }},
       {"grain_size", [](auto& one) { one.material.grain_size = 0; }}});
}

TEST(FitChecks, AWrongCalibrationCaseIsRefused) {
  expect_refusals<CalibrationCase>(
      read_calibration_case(example_settings("calibration", {"calibration.subsets=100"})),
      fit_beremin,
      {{"no tests", [](auto& one) { one.series.clear(); }},
       {"one for each load", [](auto& one) { one.series[0].sites.pop_back(); }},
       {"rising order", [](auto& one) { std::ranges::reverse(one.series[0].loads); }},
       {"within the computed loads", [](auto& one) { one.series[0].toughness.back() = 1e12; }},
       {"not above lowest_modulus", [](auto& one) { one.highest_modulus = 2; }},
       {"subsets", [](auto& one) { one.subsets = 0; }}});
}

} // namespace fissura
