// Added loads, ramps, flaw sizes and a toughness scale, in the model alone.

#include <cmath>
#include <numeric>
#include <random>

#include "fissura/model/highest_sum.hpp"
#include "fissura/model/ramp_growth.hpp"
#include "fissura/model/scenario_json.hpp"
#include "refusals.hpp"
#include "support.hpp"

namespace fissura {
namespace {

/// Two grains, of 2 µm each, with every member of a real part.
Scenario small_real_part() {
  Scenario scenario = flat_scenario(1, 2);
  Crack& crack = scenario.cracks[0];
  crack.path = Curve{{0, 4e-6}, {1e6, 3e6}};
  crack.loads = {{"residual", "a line", Curve{{0, 4e-6}, {1e6, -1e6}}, 2}};
  crack.toughness_scale = Curve{{0, 2e-6, 2e-6, 4e-6}, {1, 1, 2, 2}};
  crack.sizes = WeibullSizes{2, 1e-6, 0};
  crack.flaws = 3;
  scenario.service = {{.duration = 10, .factor = -1, .ramp_to = 2},
                      {.duration = 5, .factors = {{"residual", 0, -1}}},
                      {.factor = 0}};
  return scenario;
}

/// By the midpoint rule, over a ramp of one second.
double summed_distance(const Growth& growth, double from, double to) {
  constexpr int slices = 200000;
  double distance = 0;
  for (int slice = 0; slice < slices; ++slice) {
    distance += 1 / growth.crossing_time(1, std::lerp(from, to, (slice + 0.5) / slices), 1);
  }
  return distance / slices;
}

} // namespace

TEST(RealPart, AGrainFeelsEveryLoadWhereTheirSumIsLeast) {
  const Grains grains = cut_grains(small_real_part().cracks[0], 2e-6);
  // The sum falls, though the main load rises. The first grain ends just before the jump.
  EXPECT_THAT(grains.true_k(grains.by_load[0]),
              testing::Pointwise(testing::DoubleNear(1e-3), {2e6, 3e6}));
  EXPECT_THAT(grains.true_k(grains.by_load[1]),
              testing::Pointwise(testing::DoubleNear(1e-3), {0.0, -2e6}));
  EXPECT_THAT(grains.toughness_scales, testing::ElementsAre(1, 2));
  EXPECT_DOUBLE_EQ(grains.k_under_each(1, {1, -1}), 2.5e6);
  EXPECT_EQ(grains.k_under_each(1, {0.5, 1}), 0);
}

TEST(RealPart, TheHighestSumIsThatOfASearchThroughEveryMix) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> between(-1, 1);
  const auto draw = [&] {
    return PerLoad{between(random), between(random), between(random), between(random)};
  };
  std::vector<PerLoad> mixes(500);
  std::ranges::generate(mixes, draw);
  std::ranges::sort(mixes);
  HighestSum search(mixes);
  for (int grain = 0; grain < 200; ++grain) {
    const PerLoad terms = draw();
    const auto sum = [&](const PerLoad& mix) { return load_sum(mix, terms); };
    EXPECT_EQ(search.of(terms), sum(std::ranges::max(mixes, {}, sum)));
  }
}

TEST(RealPart, ARampAllButAtTheToughnessIsNoSlowerThanItsFoot) {
  const Growth law{GrowthLaw::evans_wiederhorn, 2.1e-5, 7.2, 0.57};
  const double foot = 1 - 1e-10;
  EXPECT_GE(RampGrowth(law).distance(foot, 1 - 1e-12, 1), 0.999 / law.crossing_time(1, foot, 1));
}

TEST(RealPart, ARampGrowsACrackByTheIntegralOfItsSpeed) {
  const std::vector<Growth> laws{
      {GrowthLaw::evans_wiederhorn, 2.1e-5, 7.2, 0.57},
      {GrowthLaw::evans_wiederhorn, 1e-3, 0.6, 0.3},
      {GrowthLaw::power, 1e-2, 60, 0},
      {GrowthLaw::power, 1e-2, 5, 0.5},
      {GrowthLaw::table, 1, 1, 0.55, {0.5, 0.7, 0.8, 1}, {1e-12, 1e-7, 2e-7, 1e-2}}};
  for (const Growth& law : laws) {
    const RampGrowth ramp(law);
    for (const auto& [from, to] : {std::pair(0.1, 0.9), {0.75, 0.6}, {0.7, 0.7 + 1e-9}}) {
      const double distance = summed_distance(law, from, to);
      EXPECT_NEAR(ramp.distance(from, to, 1) / distance, 1, 1e-5) << law.exponent << " " << from;
      const double early = summed_distance(law, from, std::lerp(from, to, 0.7)) * 0.7;
      EXPECT_NEAR(ramp.time_to_grow(early, from, to - from), 0.7, 1e-3) << law.exponent;
    }
  }
}

TEST(RealPart, TheChancesOfFlawsKeepTheirDigitsInBothTails) {
  const std::vector<double> edges{0, 1e-9, 1, 8, 9};
  const std::vector<double> chances = start_chances(WeibullSizes{2, 1, 0}, edges);
  EXPECT_EQ(chances[0], 0);
  EXPECT_NEAR(chances[1] / 1e-18, 1, 1e-12);
  EXPECT_NEAR(chances[4] / std::exp(-64.0), 1, 1e-12);
  EXPECT_NEAR(std::reduce(chances.begin(), chances.end()), 1, 1e-15);
}

TEST(RealPart, AFlawThatEndsOnAnEdgeStartsThere) {
  const Scenario scenario = flat_scenario(1, 30);
  const std::vector<double> edges = cut_grains(scenario.cracks[0], 2e-6).edges;
  const std::vector<double> chances =
      start_chances(SampledSizes{{14e-6, 14.1e-6, 58e-6, 1}}, edges);
  EXPECT_THAT((std::vector{chances[7], chances[8], chances[29], chances[30]}), testing::Each(0.25));
}

TEST(RealPart, ItsJsonKeepsAllOfIt) {
  const Scenario scenario = small_real_part();
  const Scenario read = scenario_from_json(scenario_to_json(scenario));
  const Grains ours = cut_grains(scenario.cracks[0], 2e-6);
  const Grains theirs = cut_grains(read.cracks[0], 2e-6);
  EXPECT_EQ(theirs.by_load, ours.by_load);
  EXPECT_EQ(theirs.starts, ours.starts);
  EXPECT_EQ(read.cracks[0].flaws, 3);
  EXPECT_EQ(read.cracks[0].loads[0].origin, "a line");
  EXPECT_TRUE(std::ranges::equal(read.service, scenario.service, &ServiceStep::has_factors_of));
}

TEST(RealPart, MistakesAreRefusedByName) {
  const auto in_crack = [](auto change) { return [=](Scenario& one) { change(one.cracks[0]); }; };
  expect_refusals<Scenario>(
      small_real_part(), check_scenario,
      {{"more than four loads", in_crack([](Crack& one) { one.loads.resize(4, one.loads[0]); })},
       {"loads[1].name", in_crack([](Crack& one) { one.loads.push_back(one.loads[0]); })},
       {"loads[0].scale", in_crack([](Crack& one) { one.loads[0].scale = NAN; })},
       {"infinite at 0", in_crack([](Crack& one) {
          one.loads[0].path = Indentation{3, 0.07};
        })},
       {"toughness_scale.y", in_crack([](Crack& one) { one.toughness_scale->y[1] = 0; })},
       {"sizes.exponent", in_crack([](Crack& one) {
          one.sizes = ParetoSizes{0, 1e-6};
        })},
       {"flaws", in_crack([](Crack& one) { one.flaws = -1; })},
       {"takes the place", in_crack([](Crack& one) { one.initiation_probability = 0.5; })},
       {"no crack has such", [](Scenario& one) { one.service[1].factors[0].load = "wind"; }},
       {"two factors", [](Scenario& one) { one.service[1].factors.push_back({"residual"}); }},
       {"ramp_to", [](Scenario& one) { one.service[0].ramp_to = NAN; }},
       {"cannot be the last", [](Scenario& one) { one.service[2].ramp_to = 1; }}});
}

} // namespace fissura
