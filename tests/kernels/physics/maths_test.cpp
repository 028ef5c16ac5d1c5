#include <bit>
#include <cmath>
#include <random>

#include <gtest/gtest.h>

#include "fissura/physics/hazard_jump.hpp"
#include "fissura/physics/quantile.hpp"
#include "fissura/physics/tally_rules.hpp"
#include "support.hpp"

namespace fissura {

TEST(Philox, GivesThePublishedKnownAnswers) {
  const auto block = [](std::uint64_t seed, std::uint32_t a, std::uint32_t b, std::uint32_t c,
                        std::uint32_t d) {
    const Four<std::int32_t> words = random_block({seed, b, c, d}, 0, static_cast<std::int32_t>(a));
    return std::bit_cast<std::array<std::uint32_t, 4>>(words);
  };
  using Words = std::array<std::uint32_t, 4>;
  EXPECT_EQ(block(0, 0, 0, 0, 0), (Words{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
  EXPECT_EQ(block(~0ULL, ~0U, ~0U, ~0U, ~0U),
            (Words{0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd}));
  EXPECT_EQ(block(0x299f31d0a4093822, 0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344),
            (Words{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}));
}

TEST(Maths, LogTwoKeepsItsStatedError) {
  for (std::int32_t bits = 1 << 23; bits < 0x7F800000; bits += 509) {
    const double exact = std::log2(static_cast<double>(as_real(bits)));
    ASSERT_NEAR(log_two(as_real(bits)), exact, 1.5e-7 + 6e-8 * std::abs(exact)) << as_real(bits);
  }
}

TEST(Maths, ExpTwoKeepsItsStatedError) {
  for (int step = -2000000; step <= 2000000; ++step) {
    const auto x = static_cast<float>(step * 6.25e-5);
    ASSERT_NEAR(exp_two(x) / std::exp2(static_cast<double>(x)), 1, 2.5e-7) << x;
  }
}

TEST(Maths, ExactHazardMatchesLongDouble) {
  std::mt19937_64 engine(1);
  for (int trial = 0; trial < 20000; ++trial) {
    const std::uint64_t draw = (engine() >> (trial % 64)) | 1;
    const Fixed128 found = exact_hazard(draw);
    const long double exact =
        -std::log2(std::ldexp(static_cast<long double>(draw), static_cast<int>(found.whole) - 64));
    ASSERT_LT(std::abs(std::ldexp(static_cast<long double>(found.fraction), -64) - exact), 0x1p-60L)
        << draw;
  }
}

TEST(Maths, ASumKeepsIncrementsBelowItsRounding) {
  CompensatedSum<float> sum;
  sum.add(1);
  for (int step = 0; step < 10000000; ++step) {
    sum.add(1e-8F);
  }
  EXPECT_NEAR(sum.total, 1.1, 2e-7);
}

TEST(TimeBins, HoldTheirUpperLimitAndOverflowIntoTheLast) {
  const Plan plan(flat_scenario(2, 1), Sampler::grain);
  const CrackTables& tables = plan.cracks()[0];
  const std::vector<double> bins = time_limits();
  for (int bin = 0; bin + 1 < CellLayout::time_bins; ++bin) {
    const auto limit = static_cast<float>(bins[static_cast<std::size_t>(bin)]);
    EXPECT_EQ(time_bin(tables, limit), bin);
    EXPECT_EQ(time_bin(tables, std::nextafter(limit, 1e38F)), bin + 1);
  }
  EXPECT_EQ(time_bin(tables, 1e37F), CellLayout::time_bins - 1);
}

TEST(QuantileTable, KeepsItsErrorBoundFarIntoBothTails) {
  const std::vector<std::pair<Toughness, double>> laws{
      {BetaToughness{2.8, 9.1, 0, 5.31e6}, 0},
      {BetaToughness{0.3, 0.4, 0, 5e6}, 0},
      {BetaToughness{2.8, 9.1, 0, 5.31e6}, 1},
      {WeibullToughness{50, 2e6, 0}, 0},
      {WeibullToughness{0.7, 2e6, 1e5}, 0},
      {LognormalToughness{2e6, 0.8}, 0},
      {NormalToughness{1e6, 1e6}, 0},
      {UniformToughness{1e6, 3e6}, 0},
      {SampledToughness{{1e6, 1.5e6, 1.5e6, 4e6, 9e6}}, 0},
      {TabulatedToughness{{0, 1e6, 1e6, 2e6, 3e6, 4e6}, {0, 0.3, 0.41, 0.6, 0.6, 1}}, 0}};
  std::mt19937_64 engine(2);
  for (const auto& [toughness, deflection] : laws) {
    Scenario scenario = flat_scenario(2, 1);
    scenario.material.toughness = toughness;
    scenario.material.max_deflection = deflection;
    const Plan plan(scenario, Sampler::grain);
    const ToughnessLaw law = scenario.material.toughness_law();
    for (int trial = 0; trial < 2000; ++trial) {
      const auto tail = static_cast<float>(
          std::exp2(-1 - std::uniform_real_distribution(0.0, trial % 4 < 2 ? 4.0 : 63.0)(engine)));
      const bool upper = trial % 2 == 0;
      const auto exact = [&](double shift) {
        return law.quantile(upper ? Tails::from_above(tail * (1 - shift))
                                  : Tails::from_below(tail * (1 + shift))) /
               plan.k_unit();
      };
      const double found = upper ? toughness_at(plan.cracks()[0], tail, 1 - tail)
                                 : toughness_at(plan.cracks()[0], 1 - tail, tail);
      ASSERT_GE(found, exact(-5e-7) * (1 - 4e-7) - 1e-13) << toughness.index() << " at " << tail;
      ASSERT_LE(found, exact(5e-7) * (1 + 4e-7) + 1e-13) << toughness.index() << " at " << tail;
    }
  }
}

} // namespace fissura
