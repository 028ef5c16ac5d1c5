#include <gtest/gtest.h>

#include "fissura/analysis/failure.hpp"
#include "fissura/analysis/rare.hpp"
#include "fissura/composite/composite.hpp"
#include "fissura/part/weakest_link.hpp"
#include "fissura/report/crack_reports.hpp"
#include "fissura/run/runner.hpp"
#include "support.hpp"

namespace fissura {

TEST(FailureProbability, EveryMethodGivesTheClosedFormAtEndurance) {
  Scenario scenario = flat_scenario(1.6, 10);
  scenario.realisations = 100000;
  scenario.cracks[0].initiation_probability = 0.5;
  const double expected =
      0.5 * std::pow(scenario.material.toughness_law().tails(1.6e6 / 0.57).below, 10);
  for (const FailureMethod method : {FailureMethod::exact, FailureMethod::paper,
                                     FailureMethod::paper_grains, FailureMethod::bound}) {
    EXPECT_NEAR(failure_probability(scenario, method).part.back().value / expected, 1, 1e-9);
  }
  const Estimate sampled = failure_probability(scenario, FailureMethod::sample).part.back();
  EXPECT_NEAR(sampled.value / expected, 1, 0.005);
  EXPECT_GT(sampled.interval.high - sampled.interval.low, 1e-4);
}

TEST(FailureProbability, SamplesOnlyWhereThereIsNoExactSolution) {
  Scenario scenario = flat_scenario(1.6, 10);
  scenario.realisations = 100;
  EXPECT_EQ(failure_probability(scenario).method, FailureMethod::exact);
  scenario.material.grain_lengths = GrainLengths::poisson;
  EXPECT_EQ(failure_probability(scenario).method, FailureMethod::sample);
}

TEST(RareFailures, SayWhenTheyDisagreeWithTheSolver) {
  Scenario scenario = flat_scenario(1.2, 20);
  scenario.times = {1};
  scenario.realisations = 100000;
  EXPECT_TRUE(rare_failures(scenario).disagreements.empty());
  const auto too_slow = [](Scenario given) {
    given.material.growth.velocity /= 2;
    return run(given);
  };
  const RareFailures found = rare_failures(scenario, too_slow);
  ASSERT_EQ(found.disagreements.size(), 1);
  EXPECT_NE(as_text(present(found).document).find("DISAGREEMENT"), std::string::npos);
}

TEST(TypedCases, NeedNoFile) {
  const Field one_point{[](const FieldSink& sink) {
    FieldPoint point{.volume = 3e-9};
    point.set_stress({0, 0, 0, 1e8, 0, 0});
    sink.begin(Numbering::rows);
    sink.point(point);
    return FieldInfo{};
  }};
  const WeibullLaw law{.modulus = 10, .scale = 2e8, .reference_volume = 1e-9, .terms = {{1, 10}}};
  EXPECT_NEAR(assess(WeakestLinkCase{law, one_point}).risk * 1024, 3, 1e-9);

  const Composite composite{0.175, 8.4, 5.62e17, 181600, 1660e6, 6.8, 0.04};
  const CompositeDesign design =
      assess(CompositeDesignCase{composite, {{{0, 0, 873}, 7200}}, 1e4, 4e-3});
  EXPECT_NEAR(assess(CompositeLifeCase{composite, design.stations}).lives[0].life / 7200, 1, 1e-6);
}

} // namespace fissura
