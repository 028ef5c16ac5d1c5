#include <random>

#include <gtest/gtest.h>

#include "coupled_tails.hpp"
#include "fissura/base/quadrature.hpp"
#include "fissura/physics/leap.hpp"
#include "fissura/run/selftest.hpp"
#include "support.hpp"

namespace fissura {
namespace {

struct LeaptCrack {
  double timed = 0; ///< Grains that take τ or more.
  double mean = 0;  ///< The time of all the others.
};

double tau_for(const CrackTables& tables, std::int32_t row) {
  const int octaves = 2 >> tables.leap.fineness;
  return std::ldexp(1.0, octaves * (row / tables.leap.blocks + tables.leap.lowest_level) - 127);
}

/// The average over many leaps through the whole crack at one level, arrests aside.
template <bool Poisson>
LeaptCrack leap_through(const Plan& plan, const Grains& grains, std::int32_t row) {
  constexpr int rounds = 100000;
  const CrackTables& tables = plan.cracks()[0];
  std::mt19937 random(1);
  const auto uniform = [&] { return coarse_uniform(static_cast<std::int32_t>(random() >> 1)); };
  const auto count = static_cast<double>(grains.count());
  LeaptCrack sum;
  for (int round = 0; round < rounds; ++round) {
    for (double place = 0; place < count;) {
      const Leap<ScalarLanes> next = leap<ScalarLanes, Poisson>(
          tables, row, static_cast<std::int32_t>(place), uniform().value,
          static_cast<float>(place - std::floor(place)), uniform().value);
      sum.mean += next.mean;
      place = next.grain + double{next.fraction};
      if (place < count) {
        const double length =
            Poisson ? std::min<double>(-std::log(uniform().value), count - place) : 1;
        const double k = grains.k[static_cast<std::size_t>(next.grain)] / plan.k_unit();
        const bool timed = candidate_toughness(tables, next.tail, uniform()) > k * next.ratio;
        sum.timed += timed ? 1 : 0;
        sum.mean += timed ? 0 : next.mean_each * length;
        place += length;
      }
    }
  }
  return {sum.timed / rounds, sum.mean / rounds};
}

/// The same by quadrature over the toughness, with each block's own τ.
LeaptCrack expected_at(const Scenario& scenario, const Plan& plan, const Grains& grains,
                       std::int32_t row) {
  const CrackTables& tables = plan.cracks()[0];
  const ToughnessLaw law = scenario.material.toughness_law();
  const std::vector<QuadraturePoint> rule = gauss_rule(24);
  LeaptCrack sum;
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    const double k = grains.k[grain];
    const double ratio =
        tables.leap_blocks[row + (static_cast<std::int32_t>(grain) >> tables.leap.block_shift)]
            .ratio;
    sum.timed += law.tails(k * ratio).above;
    sum.mean += integrate(rule, law.tails(k * ratio).above, law.tails(k).above, [&](double tail) {
      return scenario.material.growth.crossing_time(grains.size, k,
                                                    law.quantile(Tails::from_above(tail)));
    });
  }
  return sum;
}

} // namespace

TEST(Leap, TimesTheRightGrainsAndGivesTheRestTheirMean) {
  Scenario falling = flat_scenario(3, 600);
  falling.cracks[0].path = Curve{{0, 1.2e-3}, {3.4e6, 2e6}};
  Scenario poisson = flat_scenario(2.4, 200);
  poisson.material.grain_lengths = GrainLengths::poisson;
  for (const Scenario& scenario : {falling, flat_scenario(2.4, 201), poisson}) {
    const Plan plan(scenario, Sampler::leap);
    const CrackTables& tables = plan.cracks()[0];
    const Grains grains = cut_grains(scenario.cracks[0], scenario.material.grain_size);
    const std::int32_t row = leap_row(tables, 10.0F, 0, tables.leap.top_level);
    ASSERT_GT(tau_for(tables, row), 10 * tables.leap.share / 4);
    ASSERT_LE(tau_for(tables, row), 10 * tables.leap.share);

    const bool regular = tables.walk == Walk::leap;
    const LeaptCrack found =
        regular ? leap_through<false>(plan, grains, row) : leap_through<true>(plan, grains, row);
    const LeaptCrack expected = expected_at(scenario, plan, grains, row);
    // A Poisson crack of length L has L + 1 grains.
    const double timed = regular ? expected.timed : expected.timed * 201 / 200;
    EXPECT_NEAR(found.timed, timed, 4 * std::sqrt(timed / 1e5));
    EXPECT_NEAR(found.mean / expected.mean, 1, 5e-4);
  }
}

TEST(Leap, TheErrorOfTheClockIsOfSecondOrderInTheShare) {
  const std::vector<CoupledLeaps> found = couple_leaps(example_scenario("joint"), {4, 1}, 30000);
  EXPECT_GT(found[0].changed, 0);
  EXPECT_NEAR(std::log2(found[0].square_clock_error / found[1].square_clock_error), 4, 0.7);
  EXPECT_LT(found[1].square_clock_error, 1e-5);
  EXPECT_LT(std::abs(found[1].clock_error), 4 * std::sqrt(found[1].square_clock_error / 30000));
}

TEST(Leap, TailsDownToAMillionthAreMeasuredByConditionedGrains) {
  Scenario scenario = flat_scenario(3, 600);
  scenario.cracks[0].path = Curve{{0, 1.2e-3}, {3.6e6, 1.4e6}};
  scenario.times = {0, 15, infinity};
  const std::vector<CoupledTail> tails = couple_tails(scenario, 1e-6, {1}, 20000);
  ASSERT_EQ(tails.size(), 3);
  for (const CoupledTail& tail : tails) {
    const CoupledGap& found = tail[0];
    EXPECT_GT(found.probability, 1e-8) << found.name;
    EXPECT_LT(found.probability, 3e-5) << found.name;
    EXPECT_LE(std::abs(found.gap), 4 * found.error) << found.name;
    EXPECT_LT(found.error / found.probability, 3e-3) << found.name;
  }
}

TEST(Leap, TheScoutPassesNoGrainThatArrestsAndFindsNoneThatIsQuick) {
  for (const char* name : {"joint", "long"}) {
    const Scenario scenario = example_scenario(name);
    const Plan plan(scenario, Sampler::leap);
    const CrackTables& tables = plan.cracks()[0];
    ASSERT_GT(tables.leap.scout_level, 0);
    const Material& material = scenario.material;
    const ToughnessLaw law = material.toughness_law();
    const Grains grains = cut_grains(scenario.cracks[0], material.grain_size);
    const double tau = tau_for(tables, tables.leap.scout_level * tables.leap.blocks);
    for (std::int32_t grain = 0; grain < tables.leap.scout_end; ++grain) {
      const auto chance_of_taking = [&](double time) {
        const double ratio = material.growth.crossable_ratio(grains.size, time);
        return law.tails(grains.k[static_cast<std::size_t>(grain)] * ratio).above;
      };
      ASSERT_GE(tables.leap_grains[grain].scout_tail + 1e-20, chance_of_taking(infinity)) << grain;
      ASSERT_LE(tables.leap_grains[grain].scout_tail, chance_of_taking(tau)) << grain;
    }
  }
}

TEST(Leap, TheSelftestHasACaseWithAScoutAndFlaws) {
  const auto cases = selftest_cases();
  const auto test = std::ranges::find(cases, "leap, with a scout", &SelftestCase::name);
  const Plan plan(test->scenario, test->sampler);
  EXPECT_GT(plan.cracks()[0].leap.scout_level, 0);
  EXPECT_GT(plan.cracks()[0].starts.size, 0);
}

TEST(Leap, NoScaleIsAtAChangeOfLevelInEveryRealisation) {
  const Plan plan(example_scenario("joint"), Sampler::leap);
  const CrackTables& tables = plan.cracks()[0];
  const auto mean_octaves = [&](float scale) {
    double sum = 0;
    for (std::int32_t offset = 0; offset < 256; ++offset) {
      sum +=
          leap_row(tables, scale, ladder_shift(Stream{1, 0, 77, 0}, offset), tables.leap.top_level);
    }
    return sum / 256 / tables.leap.blocks * (2 >> tables.leap.fineness);
  };
  for (int step = 0; step < 300; ++step) {
    const float scale = std::pow(1.01F, static_cast<float>(step));
    EXPECT_LT(mean_octaves(scale * 1.01F) - mean_octaves(scale), 0.04) << scale;
  }
  EXPECT_EQ(mean_octaves(4) - mean_octaves(1), 2);
}

TEST(Leap, PassesNoSlowGrainWhereTheyAreAllAlike) {
  Scenario narrow = flat_scenario(2.5, 1000);
  narrow.material.toughness = NormalToughness{3e6, 1e4};
  EXPECT_EQ(Plan(narrow, Sampler::leap).cracks()[0].leap.share, 0);
  EXPECT_EQ(choose_sampler(narrow, Sampler::automatic), Sampler::event);
}

TEST(Leap, IsChosenWhereManyGrainsDoNotMatter) {
  const auto chosen = [](const std::string& name, const std::vector<std::string>& changes = {}) {
    return choose_sampler(example_scenario(name, changes), Sampler::automatic);
  };
  EXPECT_EQ(chosen("indentation"), Sampler::event);
  EXPECT_EQ(chosen("joint"), Sampler::leap);
  EXPECT_EQ(chosen("long"), Sampler::leap);
  EXPECT_EQ(chosen("daily"), Sampler::leap);
  EXPECT_EQ(chosen("joint", {"material.grain_lengths=poisson"}), Sampler::leap);
  EXPECT_EQ(chosen("joint", {"material.growth.law=power"}), Sampler::event);
}

} // namespace fissura
