#include <cmath>
#include <numbers>

#include <gtest/gtest.h>

#include "fissura/model/scenario_json.hpp"
#include "fissura/model/weight_function.hpp"
#include "fissura/plan/run_record.hpp"
#include "support.hpp"

namespace fissura {

TEST(Grains, FeelTheSmallestKInsideThemAndNoneBelowZero) {
  const Crack crack{"", "", Curve{{0, 1, 1.5, 2, 4, 5}, {3, 3, 1, 3, -1, 2}}, 0, 4.5, 2};
  const Grains grains = cut_grains(crack, 1);
  EXPECT_EQ(grains.edges, (std::vector<double>{0, 1, 2, 3, 4, 4.5}));
  EXPECT_EQ(grains.k, (std::vector<double>{6, 2, 2, 0, 0}));
  EXPECT_EQ(grains.length(4), 0.5);
}

TEST(WeightFunctions, MeetTheClassicalSolutions) {
  const double length = 0.01;
  const double root = std::sqrt(std::numbers::pi * length);
  const Curve uniform{{0}, {1}};
  EXPECT_NEAR(k_from_stress({CrackShape::edge}, uniform, length) / root, 1.1215, 1e-4);
  EXPECT_NEAR(k_from_stress({CrackShape::edge}, {{0, length}, {0, 1}}, length) / root, 0.683,
              0.683 * 0.005);
  EXPECT_NEAR(k_from_stress({CrackShape::centre}, uniform, length) / root, 1, 1e-9);
  EXPECT_NEAR(k_from_stress({CrackShape::penny}, uniform, length) / root, 2 / std::numbers::pi,
              1e-9);
  // Stress on the inner half only: (2/pi) asin(1/2).
  EXPECT_NEAR(k_from_stress({CrackShape::centre}, {{0, 0.005, 0.005 + 1e-12}, {1, 1, 0}}, length) /
                  root,
              1.0 / 3, 1e-8);
}

TEST(WeightFunctions, PredictHandbookCasesThatDidNotGoIntoThem) {
  for (const double ratio : {0.1, 0.3, 0.5, 0.6}) {
    const double angle = std::numbers::pi * ratio / 2;
    // Brown and Srawley, good to 0.2 % up to a ratio of 0.6.
    const double bending =
        1.122 + ratio * (-1.40 + ratio * (7.33 + ratio * (-13.08 + ratio * 14.0)));
    const double root = std::sqrt(std::numbers::pi * ratio);
    EXPECT_NEAR(k_from_stress({CrackShape::edge, 1}, {{0, 1}, {1, -1}}, ratio) / root / bending, 1,
                0.02)
        << ratio;
    EXPECT_NEAR(k_from_stress({CrackShape::centre, 2}, {{0}, {1}}, ratio) / root *
                    std::sqrt(std::cos(angle)),
                1, 0.01)
        << ratio;
  }
}

TEST(Deflection, OfOneToughnessHasAClosedForm) {
  const ToughnessLaw law(ConstantToughness{1e6}, 1.2);
  EXPECT_NEAR(law.tails(1e6 / std::pow(std::cos(0.15), 2)).below, 0.25, 1e-12);
  EXPECT_NEAR(law.median(), 1e6 / std::pow(std::cos(0.3), 2), 1e-2);
}

TEST(ScenarioJson, GivesBackTheSamePlan) {
  for (const char* name :
       {"storage", "tabulated", "toughness-samples", "intergranular", "stress-profile", "pore"}) {
    const Scenario scenario = example_scenario(name);
    const Scenario copy = scenario_from_json(scenario_to_json(scenario));
    EXPECT_EQ(first_difference(scenario, copy), std::nullopt);
    EXPECT_EQ(copy.times, scenario.times);
    EXPECT_EQ(cut_grains(copy.cracks[0], 2e-6).k, cut_grains(scenario.cracks[0], 2e-6).k);
  }
}

TEST(RunRecord, FillsTheGapsBetweenShardsFirst) {
  RunRecord record = RunRecord::begin(flat_scenario(2, 1), Sampler::event);
  record.segments = {{{30, 10}, 1}, {{0, 10}, 1}, {{10, 50}, 2}};
  record.tally.realisations = 70;
  record.scenario.realisations = 95;
  const std::vector<Range> missing = record.missing();
  ASSERT_EQ(missing.size(), 2U);
  EXPECT_EQ(std::tuple(missing[0].first, missing[0].count, missing[1].first, missing[1].count),
            std::tuple(10, 20, 40, 5));
}

} // namespace fissura
