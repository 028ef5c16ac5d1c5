// The solver's parts, each against a closed form or a sum worked out by hand.

#include <gtest/gtest.h>

#include "fissura/base/life_search.hpp"
#include "fissura/solver/history/arrival_chain.hpp"
#include "fissura/solver/history/blending.hpp"
#include "fissura/solver/history/load_spectrum.hpp"
#include "fissura/solver/history/proved_bounds.hpp"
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

/// Rows of 1 s, whose factors swing between 0.6 and 1, and more widely later.
Timeline wavy_record(int rows) {
  Timeline timeline;
  for (int row = 0; row < rows; ++row) {
    timeline.blocks.push_back({{stage(1, 0.8 + 0.2 * std::sin(row) * (row + 1) / rows)}});
  }
  return timeline;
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

TEST(LoadSpectrum, SumsManyStagesAndRampsAsTheyAre) {
  const Growth law{GrowthLaw::evans_wiederhorn, 1e-3, 12, 0.5};
  Timeline timeline = wavy_record(500);
  for (std::size_t row = 0; row < timeline.blocks.size(); row += 3) {
    timeline.blocks[row].stages[0].load.factors.to = {-0.2};
  }
  const TimedGrowth timed(timeline, law);
  const LoadSpectrum nearest(timed, timeline.blocks, {1}, {16});
  const LoadSpectrum up(timed, timeline.blocks, {1}, {64, LoadSpectrum::Rounding::up});
  for (const double toughness : {1.01, 1.3, 1.9}) {
    double sum = 0;
    for (const Timeline::Block& block : timeline.blocks) {
      sum += timed.share(block.stages[0].duration, block.stages[0].load.k({1}), 1, toughness);
    }
    EXPECT_NEAR(nearest.share(1, toughness) / sum, 1, 2e-5) << toughness;
    EXPECT_GE(up.share(1, toughness), sum);
  }
  EXPECT_NEAR(nearest.share(1, nearest.toughest(1)), 1, 1e-9);
  EXPECT_EQ(nearest.share(1, nearest.highest()), infinity);
}

TEST(Blending, IsExactUnderAPowerLawAndOtherwiseImprovesWithItsPieces) {
  const Timeline timeline = wavy_record(5000);
  const std::vector<PerLoad> mixes(1, PerLoad{1});
  EXPECT_LT(Blending({timeline, square_law}, 1, mixes).deviation(), 1e-12);

  const Growth curved{GrowthLaw::evans_wiederhorn, 1, 4, 0.5};
  Blending blending({timeline, curved}, 1, mixes);
  const double whole = blending.deviation();
  EXPECT_GT(whole, 1e-3);
  blending.refine_to(8);
  EXPECT_LT(blending.deviation(), whole / 3);
  EXPECT_LE(blending.pieces().size(), 36);
}

/// With the threshold at half the toughness, no grain that grows takes more than 4 s in the test.
TEST(ProvedBounds, RuleOutLaterFailureOnlyIfTheTestOutlastsEveryGrain) {
  const ToughnessLaw law(UniformToughness{1, 3});
  const Growth growth{GrowthLaw::power, 1, 2, 0.5};
  const Grains grains{{0, 1, 2}, {1, 1}, 1, 1};
  const auto bound_after = [&](double test) {
    const Timeline timeline{{{{stage(test, 1)}}, {{stage(100, 0.99)}}}, 1};
    const TimedGrowth timed(timeline, growth);
    return bound_after_test({law, growth, grains}, timed, toughest_crossed(grains, timed));
  };
  EXPECT_EQ(bound_after(8.1), 0);
  // The second grain must take over 3 s, and grow in service; half the first are crossed.
  EXPECT_NEAR(bound_after(7), 0.5 * (2 * 0.99 - std::sqrt(3.0)) / 2, 1e-9);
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
