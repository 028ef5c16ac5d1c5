#include <random>

#include <gtest/gtest.h>

#include "fissura/physics/walk.hpp"
#include "support.hpp"

namespace fissura {
namespace {

struct QuietSink {
  static void count(bool /*mask*/, std::int32_t /*cell*/) {}
  static void uncount(bool /*mask*/, std::int32_t /*cell*/) {}
  static void trace(bool /*mask*/, const TracedGrain<float>& /*grain*/) {}
};

constexpr Stream any_stream{5, 0, 0, 0};

/// The time that the first grain takes when its draw starts with `word`; infinite for an arrest.
double meet_first_grain(const Plan& plan, std::uint32_t word, std::int32_t block = 0) {
  const CrackTables& tables = plan.cracks()[0];
  SteadyTip<ScalarLanes> tip;
  QuietSink sink;
  const bool arrested = tip.meet(
      tables, any_stream, sink, {static_cast<std::int32_t>(word), 0, block, 0},
      load_four(tables.grains.items, 0),
      TougherThanK<float>{tables.grains[0].tail_scale, tables.grains[0].head_offset}, true);
  return arrested ? infinity : tip.clock.total;
}

} // namespace

TEST(ScriptedDraws, GiveTheModelsCrossingTime) {
  const Scenario scenario = flat_scenario(1.5, 1);
  const ToughnessLaw law = scenario.material.toughness_law();
  for (const Sampler sampler : {Sampler::grain, Sampler::event}) {
    const Plan plan(scenario, sampler);
    const double scale = sampler == Sampler::event ? law.tails(1.5e6).above : 1;
    for (const double kc : {1.6e6, 1.9e6, 2.5e6}) {
      const double time = 2e-6 / 2.1e-5 * std::pow((kc - 1.5e6) / (1.5e6 - 0.57 * kc), 7.2);
      EXPECT_NEAR(
          meet_first_grain(plan, static_cast<std::uint32_t>(law.tails(kc).above / scale * 0x1p32)) /
              time,
          1, 5e-5);
    }
    EXPECT_EQ(meet_first_grain(
                  plan, static_cast<std::uint32_t>(law.tails(2.64e6).above / scale * 0x1p32)),
              infinity);
  }
}

TEST(ScriptedDraws, HonourAnArrestProbabilityOf1em15) {
  const ToughnessLaw law = flat_scenario(1, 1).material.toughness_law();
  const Plan plan(flat_scenario(0.57e-6 * law.quantile(Tails::from_above(1e-15)), 1),
                  Sampler::grain);
  EXPECT_NEAR(std::ldexp(static_cast<double>(plan.cracks()[0].thresholds[0].arrest), -64), 1e-15,
              1e-19);
  // A first word of 0 has probability 2^-32, and the low word then decides.
  constexpr int trials = 10000000;
  int arrests = 0;
  for (int block = 0; block < trials; ++block) {
    arrests += std::isinf(meet_first_grain(plan, 0, block)) ? 1 : 0;
  }
  const double expected = trials * 1e-15 * 0x1p32;
  EXPECT_NEAR(arrests, expected, 4 * std::sqrt(expected));
}

TEST(ScriptedDraws, AJumpCanLandOnAGrainOfHazard1em15AfterLargeOnes) {
  Scenario scenario = flat_scenario(1, 3);
  const double k = scenario.material.toughness_law().quantile(Tails::from_above(1e-15));
  scenario.cracks[0].path = Curve{{0, 1.9e-6, 4.1e-6, 6e-6}, {1.2e6, k, k, 1.2e6}};
  const Plan plan(scenario, Sampler::event);
  const auto draws_that_pass = [&](std::int32_t grain) {
    std::uint64_t low = 0;
    for (std::uint64_t bit = 1ULL << 63; bit > 0; bit >>= 1) {
      low |= exact_jump(plan.cracks()[0], 0, low | bit) > grain ? bit : 0;
    }
    return low;
  };
  EXPECT_NEAR(static_cast<double>(draws_that_pass(0) - draws_that_pass(1)) /
                  static_cast<double>(draws_that_pass(0)),
              1e-15, 5e-18);
}

TEST(ScriptedDraws, TheFastJumpAlwaysAgreesWithTheExactOne) {
  std::mt19937_64 engine(3);
  for (const Scenario& scenario : {example_scenario("long"), example_scenario("indentation"),
                                   flat_scenario(0.9, 200000), flat_scenario(4.6, 50000)}) {
    const Plan plan(scenario, Sampler::event);
    const CrackTables& tables = plan.cracks()[0];
    for (std::int32_t trial = 0; trial < 300000; ++trial) {
      const auto edge =
          static_cast<std::int32_t>(engine() % static_cast<std::uint64_t>(tables.layout.grains));
      const auto word = static_cast<std::int32_t>(engine() >> (32 + trial % 16));
      ASSERT_EQ(jump<ScalarLanes>(tables, any_stream, {word, trial, 0, 0}, edge,
                                  tables.grains[edge].hazard_start, true)
                    .grain,
                exact_jump(tables, edge, whole_draw(any_stream, trial, 0, 0, word)));
    }
  }
}

} // namespace fissura
