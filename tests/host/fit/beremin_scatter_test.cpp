// Bounds and the test of Beremin's calibration, over many seeded sets of tests.

#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "fissura/base/random_stream.hpp"
#include "fissura/fit/beremin_fit.hpp"

namespace fissura {
namespace {

constexpr double cleavage_modulus = 15;
constexpr double cleavage_scale = 2.9e9;

/// Small-scale yielding, in which the risk is a constant times K^4. The tests follow K^`power`.
TestSeries yielding_series(double peak, double power, RandomStream& random) {
  constexpr double volume_at_one = 1e-5; // Of the reference volume, at 1 MPa m^0.5.
  TestSeries series{"", 200, {1e5, 3e10}};
  for (const double load : series.loads) {
    series.sites.push_back({{peak, volume_at_one * std::pow(load / 1e6, 4), 0.1}});
  }
  const double usual =
      1e6 * std::pow(volume_at_one * std::pow(peak / cleavage_scale, cleavage_modulus), -0.25);
  for (int test = 0; test < 15; ++test) {
    series.toughness.push_back(usual * std::pow(-std::log(random.uniform()), 1 / power));
  }
  std::ranges::sort(series.toughness);
  return series;
}

Calibration calibrated(std::uint64_t seed, double power) {
  RandomStream random(seed, Purpose::bootstrap, 0);
  CalibrationCase problem{.subsets = 1, .seed = seed};
  problem.law.reference_volume = 1;
  problem.series = {yielding_series(2.1e9, power, random), yielding_series(1.8e9, power, random)};
  return fit_beremin(problem);
}

} // namespace

TEST(BereminRates, BoundsCoverAndTheTestKeepsItsSize) {
  constexpr std::uint64_t sets = 200;
  std::uint64_t modulus_hits = 0;
  std::uint64_t scale_hits = 0;
  std::uint64_t passes = 0;
  for (std::uint64_t seed = 0; seed < sets; ++seed) {
    const Calibration fit = calibrated(seed, 4);
    const Interval moduli = fit.modulus_bounds.value_or(Interval{});
    const Interval scales = fit.scale_bounds.empty() ? Interval{} : fit.scale_bounds[0];
    modulus_hits += moduli.low <= cleavage_modulus && cleavage_modulus <= moduli.high ? 1U : 0U;
    scale_hits += scales.low <= cleavage_scale && cleavage_scale <= scales.high ? 1U : 0U;
    passes += fit.review.lack_of_fit_p > 0.05 ? 1U : 0U;
  }
  for (const auto& [hits, rate] :
       {std::pair(modulus_hits, 0.9), std::pair(scale_hits, 0.9), std::pair(passes, 0.95)}) {
    const Interval likely = binomial_interval(hits, sets, 0.998);
    EXPECT_TRUE(likely.low <= rate && rate <= likely.high) << hits << " for a rate of " << rate;
  }
}

TEST(BereminRates, TestsThatScatterTooWidelyDrawAWarning) {
  int warned = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const FitReview review = calibrated(seed, 1.5).review;
    warned += review.lack_of_fit_p < misfit_level && !review.warnings.empty() ? 1 : 0;
  }
  EXPECT_GE(warned, 15);
}

} // namespace fissura
