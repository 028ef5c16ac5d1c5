#include <algorithm>
#include <cmath>
#include <map>

#include <gtest/gtest.h>

#include "fissura/run/runner.hpp"
#include "fissura/solver/steady/steady_problem.hpp"
#include "fissura/validation/validate.hpp"
#include "plain_loop.hpp"
#include "support.hpp"

namespace fissura {
namespace {

bool passes_as(const Scenario& truth, const Tally& tally) {
  return validate(tally, solve(truth), exact_time_curves(truth, tally)).passed;
}

/// The least p-value of two-sample chi-square tests on every histogram of the first crack.
double least_two_sample_p(const CrackTally& one, const CrackTally& other) {
  double least = 1;
  const auto compare = [&](std::span<const std::uint64_t> first,
                           std::span<const std::uint64_t> second) {
    double statistic = 0;
    double cells = 0;
    double a = 0;
    double b = 0;
    for (std::size_t index = 0; index < first.size(); ++index) {
      a += static_cast<double>(first[index]);
      b += static_cast<double>(second[index]);
      if (a + b >= 400) {
        statistic += (a - b) * (a - b) / (a + b);
        ++cells;
        a = b = 0;
      }
    }
    least = std::min(least, cells > 0 ? chi_square_tail(statistic, cells) : 1);
  };
  for (std::size_t time = 0; time < one.tips.rows(); ++time) {
    compare(one.tips[time], other.tips[time]);
  }
  compare(one.arrest_times(), other.arrest_times());
  compare(one.failure_times(), other.failure_times());
  compare(one.step_failures, other.step_failures);
  return least;
}

} // namespace

TEST(Statistics, IntervalsMatchKnownValuesAtAnySize) {
  EXPECT_NEAR(binomial_interval(5, 20).low, 0.0865715, 1e-6);
  EXPECT_NEAR(binomial_interval(5, 20).high, 0.4910459, 1e-6);
  EXPECT_NEAR(binomial_interval(0, 1).high, 0.975, 1e-9);
  EXPECT_NEAR(binomial_interval(1, 1).low, 0.025, 1e-9);
  EXPECT_NEAR(binomial_interval(0, 1000000000000000000).high * 1e18, 3.68888, 1e-4);
  EXPECT_NEAR((binomial_interval(5000000000, 10000000000).high - 0.5) * 2e5, 1.96, 1e-3);
  EXPECT_NEAR(student_quantile(0.975, 4), 2.776445, 1e-6);
}

TEST(Solver, TheConvolutionBracketHoldsTheInversion) {
  for (const char* name : {"indentation", "joint"}) {
    const Scenario scenario = example_scenario(name);
    const CrackSolver solver(scenario, scenario.cracks[0]);
    const ToughnessLaw law = scenario.material.toughness_law();
    const Reach inverted = solver.exact(15);
    const Reach bracket = convolution_bracket({law, scenario.material.growth, solver.grains()},
                                              solver.grains().count(), 15, 2048);
    EXPECT_EQ(inverted.method, Method::inversion);
    EXPECT_LT(std::ranges::max(bracket.error), 2e-3);
    for (std::size_t edge = 0; edge < inverted.value.size(); ++edge) {
      ASSERT_NEAR(inverted.value[edge], bracket.value[edge], bracket.error[edge] + 1e-9);
    }
  }
}

TEST(Validation, CatchesPlantedErrors) {
  const Scenario truth = example_scenario("indentation", {"run.realisations=3e7"});
  EXPECT_TRUE(passes_as(truth, run(truth).tally));
  for (const char* change :
       {"material.growth.exponent=7.272", "material.growth.velocity=2.205e-5 m/s"}) {
    EXPECT_FALSE(passes_as(
        truth, run(example_scenario("indentation", {"run.realisations=3e7", change})).tally))
        << change;
  }
  const Scenario joint = example_scenario("joint", {"run.realisations=1e6"});
  Tally shifted = run(joint).tally;
  EXPECT_TRUE(passes_as(joint, shifted));
  std::shift_right(shifted.cracks[0].tips[5].begin(), shifted.cracks[0].tips[5].end(), 1);
  EXPECT_FALSE(passes_as(joint, shifted));
}

TEST(Validation, OneImpossibleRealisationIsEnough) {
  const Scenario truth = example_scenario("indentation", {"run.realisations=1e5"});
  Tally tally = run(truth).tally;
  --tally.cracks[0].tips[0][8];
  ++tally.cracks[0].tips[0].back();
  EXPECT_FALSE(passes_as(truth, tally));
}

TEST(Validation, PValuesAreUniformOver200Seeds) {
  Scenario scenario = example_scenario("indentation", {"run.realisations=2e4"});
  const Solution solution = solve(scenario);
  const std::vector<TimeCurves> curves = exact_time_curves(scenario, run(scenario).tally);
  const auto distance_from_uniform = [](std::vector<double> values) {
    std::ranges::sort(values);
    double distance = 0;
    for (std::size_t index = 0; index < values.size(); ++index) {
      distance = std::max(
          distance, std::abs(values[index] - (static_cast<double>(index) + 0.5) / 200) + 0.5 / 200);
    }
    return distance;
  };
  const auto worst_distance = [&](double scale) {
    scenario.cracks[0].scale = scale;
    std::map<std::pair<std::string, double>, std::vector<double>> p_values;
    for (scenario.seed = 1; scenario.seed <= 200; ++scenario.seed) {
      for (const StatisticalTest& test : validate(run(scenario).tally, solution, curves).tests) {
        if (test.kind == "chi-square") {
          p_values[{test.histogram, test.time.value_or(0)}].push_back(test.outcome.p_value);
        }
      }
    }
    EXPECT_EQ(p_values.size(), 7U);
    double worst = 0;
    for (const auto& [name, values] : p_values) {
      worst = std::max(worst, distance_from_uniform(values));
    }
    return worst;
  };
  // Kolmogorov's limit for a false alarm of 1e-3 over the seven tests.
  const double limit = std::sqrt(std::log(2 * 7 / 1e-3) / 400);
  EXPECT_LT(worst_distance(1), limit);
  EXPECT_GT(worst_distance(1.005), limit);
}

TEST(Variants, AgreeWithAnIndependentPlainLoop) {
  const std::string steps =
      R"(service=[{duration="1 s",factor=0.8},{duration="14 s",factor=1.3},{duration="1 min",factor=0},)"
      R"({repeat=20,cycle=[{duration="1 h",factor=1.35},{duration="2 h",factor=0.9}]},{factor=1.2}])";
  const std::string dip =
      R"(crack=[{table={length=[0,9,10,11,31],length_unit="um",k=[3,2.6,1.7,2.6,1.6],k_unit="MPa√m"}}])";
  const std::vector<std::vector<std::string>> variants{
      {steps, "crack.end=45 um"},
      {"material.grain_lengths=poisson"},
      {"material.grain_lengths=poisson", dip},
      {"material.grain_lengths=poisson", steps, dip},
      {"material.max_deflection=70 deg"},
      {"material.growth.law=power", steps}};
  for (std::vector<std::string> changes : variants) {
    changes.emplace_back("run.realisations=3e5");
    Scenario scenario = example_scenario("indentation", changes);
    const CrackTally plain = plain_loop(scenario, scenario.realisations, 2).cracks[0];
    EXPECT_GT(least_two_sample_p(run(scenario).tally.cracks[0], plain), 1e-3 / 54) << changes[0];
    scenario.cracks[0].scale = 1.015;
    EXPECT_LT(least_two_sample_p(run(scenario).tally.cracks[0], plain), 1e-3 / 54) << changes[0];
  }
}

} // namespace fissura
