// The solver's parts, each against a closed form or a sum worked out by hand.

#include <gtest/gtest.h>

#include "fissura/base/life_search.hpp"
#include "fissura/solver/history/arrival_chain.hpp"
#include "fissura/solver/history/crossing.hpp"
#include "fissura/solver/part_probability.hpp"
#include "support.hpp"

namespace fissura {
namespace {

/// A grain of length 1 takes `(Kc/K)^2` seconds.
const Growth square_law{GrowthLaw::power, 1, 2, 0};

using Stages = std::vector<Timeline::Stage>;

const Crack level_crack{"", "", Curve{{0}, {1}}, 0, 1};

Timeline::Stage stage(double duration, double factor) {
  return {duration, StageLoad::of_factor(factor)};
}

} // namespace

TEST(Timeline, StretchesPacesDropsRestsAndJoinsEqualLoads) {
  const LoadHistory history({{2, 1, false, 3}, {50, 0}, {4, 1}, {infinity, 2}}, {});
  const Timeline timeline = timeline_of(level_crack, history, 57);
  ASSERT_EQ(timeline.blocks.size(), 2);
  EXPECT_EQ(timeline.blocks[0].stages, (Stages{stage(10, 1)}));
  EXPECT_EQ(timeline.blocks[1].stages, (Stages{stage(1, 2)}));
  EXPECT_TRUE(timeline_of(level_crack, history, 56).steady());
}

/// With Kc/K = 10, a repeat crosses 1/25 + 3/100 = 0.07 of the grain.
TEST(Crossing, SkipsWholeRepeatsAndEndsWithinAStage) {
  const Timeline timeline{{{{stage(1, 2), stage(3, 1)}, 1000}}};
  const TimedGrowth timed(timeline, square_law);
  const Moment exit = Crossing(timed, 1).exit({}, 10);
  EXPECT_EQ(exit.repeat, 14);
  EXPECT_EQ(exit.stage, 0);
  EXPECT_NEAR(exit.offset, (1 - 14 * 0.07) * 25, 1e-12);
  EXPECT_EQ(Crossing(timed, 1).exit({}, 1000).block, 1);
}

/// Two grains with Kc/K even from 1 to 3 are crossed within 6 s if x² + y² <= 6.
TEST(Solver, InversionAndChainGiveTheAreaOfACircle) {
  const ToughnessLaw law(UniformToughness{1, 3});
  const ToughnessTable table(law);
  const Grains grains{{0, 1, 2}, {1, 1}, 1, 1};
  const SteadyProblem problem{law, square_law, grains, &table};
  const double far = std::sqrt(5.0);
  const double area = 3 * (std::atan(far) - std::atan(1 / far)) - (far - 1);
  const Timeline in_two_stages{{{{stage(2, 1)}}, {{stage(4, 1)}}}};
  for (const Reach& reach : {steady_reach(problem, 6, {}), convolution_bracket(problem, 2, 6, 4096),
                             chain_reach(problem, in_two_stages, {}).reach}) {
    EXPECT_NEAR(reach.value[2], area / 4, reach.error[2]);
    EXPECT_LT(reach.error[2], 1e-3);
  }
}

TEST(PartProbability, IsBayessRuleForThePartsThatPass) {
  Scenario scenario = flat_scenario(1, 1);
  scenario.cracks.resize(2, scenario.cracks[0]);
  scenario.cracks[0].initiation_probability = 0.5;
  // Of 100 parts, 50 have the first crack and 10 of those pass, with the 50 that do not have it.
  const std::array lost{0.8, 0.3};
  EXPECT_NEAR(part_probability(scenario, lost, std::array{0.6, 0.0}), 6.0 / 60, 1e-15);
  EXPECT_NEAR(part_probability(scenario, lost, std::array{6e-30, 1e-30}) / 2e-30, 1, 1e-14);

  const Interval later = among_survivors(Interval{0.1, 0.2}, {0.5, 0.6});
  EXPECT_DOUBLE_EQ(later.low, 0.1 / 0.5);
  EXPECT_DOUBLE_EQ(later.high, 0.2 / 0.4);
  EXPECT_EQ(among_survivors(Interval{0, 0}, {0.9, 1}).high, 1);
}

TEST(LifeSearch, FindsAPowerLawAJumpAndBothEnds) {
  const LifeSearch search{.from = 1e-9, .growth = 10, .tolerance = 1e-8, .latest = 1e24};
  const auto slow = [](double time) { return 1e-9 * std::pow(time, 0.2); };
  EXPECT_NEAR(search_for_life(slow, 1e-6, search) / 1e15, 1, 1e-8);
  EXPECT_NEAR(search_for_life([](double time) { return time < 77 ? 0 : 1; }, 0.5, search) / 77, 1,
              1e-8);
  EXPECT_EQ(search_for_life(slow, 1e-12, search), search.from);
  EXPECT_EQ(search_for_life(slow, 0.5, search), search.latest);
}

} // namespace fissura
