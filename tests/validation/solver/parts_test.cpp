// The solver's parts, each against a closed form or a sum worked out by hand.

#include <numeric>

#include <gtest/gtest.h>

#include "fissura/base/life_search.hpp"
#include "fissura/solver/history/arrival_chain.hpp"
#include "fissura/solver/history/extrapolation.hpp"
#include "fissura/solver/history/simpler_timelines.hpp"
#include "fissura/solver/history/station_error.hpp"
#include "fissura/solver/history/transitions.hpp"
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

TEST(Timeline, FindsACycleThatIsWrittenOutBetweenUnevenRests) {
  std::vector<ServiceStep> steps;
  for (int day = 1; day <= 100; ++day) {
    steps.insert(steps.end(), {{1, 2}, {3, 1}, {static_cast<double>(day), 0}});
  }
  steps.push_back({infinity, 0});
  const Timeline timeline = timeline_of(level_crack, {steps, {}}, infinity);
  ASSERT_EQ(timeline.blocks.size(), 3);
  EXPECT_EQ(timeline.blocks[0].stages, (Stages{stage(1, 2), stage(3, 1)}));
  EXPECT_EQ(timeline.blocks[0].repeats, 99);
  EXPECT_EQ(milder_stages(harsher(timeline)).back(), stage(100, 2));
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

/// For Kc/K even from 2 to 3, the time is its square, whose mean is 19/3. Simpson's rule is exact
/// there, as it is not across the jump of this law's time at Kc/K = 1.
TEST(Transitions, KeepTheProbabilityAndTheMeanTime) {
  const Timeline timeline{{{{stage(20, 1)}}}};
  const TimedGrowth timed(timeline, square_law);
  const std::vector<PerLoad> mixes(1, PerLoad{1});
  const ChainGrid grid(timeline, square_law, 1, 4, mixes);
  const Transitions transitions(grid, Crossing(timed, 1), std::array{1.0, 2.0, 3.0});
  std::vector<double> before(grid.nodes().size());
  std::vector<double> after = before;
  before[0] = 1;
  transitions.apply(std::array{RatioCell{0}, RatioCell{0}, RatioCell{1}}, before, after);
  double mean = 0;
  for (std::size_t node = 0; node < after.size(); ++node) {
    mean += after[node] * grid.nodes()[node].offset;
  }
  EXPECT_NEAR(std::reduce(after.begin(), after.end()), 1, 1e-12);
  EXPECT_NEAR(mean, 19.0 / 3, 1e-9);
}

TEST(Extrapolation, FindsTheLimitOfSecondOrderAndDoubtsAnyOther) {
  const auto of_order = [](double order) {
    const auto at = [&](double level) { return 1e-20 * std::exp(0.3 / std::pow(level, order)); };
    return extrapolate(at(2), at(3), at(4), 0);
  };
  EXPECT_NEAR(of_order(2).value / 1e-20, 1, 1e-12);
  EXPECT_LT(of_order(2).error / 1e-20, 1e-4);
  for (const double order : {0.5, 1.0, 3.0}) {
    const double miss = std::abs(of_order(order).value - 1e-20);
    EXPECT_GT(miss / 1e-20, 1e-3);
    EXPECT_GT(of_order(order).error, miss);
  }
}

/// The coarse grid is 2 % high, and its stations put it out by a little more than they do the
/// limit.
TEST(StationError, CorrectsTheLimitOfTheGridsAndCoversWhatIsLeft) {
  const auto with_stations = [](double size, int density) {
    return std::exp(size / (density * density));
  };
  const StationError stations(
      [&](int density) { return std::vector{0.102 * with_stations(0.0204, density)}; }, 1e-3);
  EXPECT_EQ(stations.density(), 1);
  const Extrapolated found = stations.corrected({{0.1 * with_stations(0.02, 1), 0}})[0];
  EXPECT_NEAR(found.value, 0.1, found.error);
  EXPECT_LT(found.error, 2e-4);

  const StationError rough([&](int density) { return std::vector{with_stations(-1, density)}; },
                           1e-3);
  EXPECT_EQ(rough.density(), 9);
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
                             chain_reach(problem, in_two_stages, Effort::thorough).reach}) {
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
