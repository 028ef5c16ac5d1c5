#include <cmath>
#include <random>

#include <gtest/gtest.h>

#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/plan/swarm/pieces.hpp"
#include "fissura/plan/swarm/swarm_plan.hpp"
#include "fissura/plan/swarm/toughness_curve.hpp"
#include "fissura/plan/swarm/weight_sums.hpp"
#include "fissura/run/selftest.hpp"
#include "support.hpp"

namespace fissura::swarm {
namespace {

constexpr GuideSize usual_guide{48, 400};

Cells flown(const SwarmTables& tables, std::uint64_t swarms, int threads = 1) {
  Cells cells{std::vector<std::uint64_t>(WeightCells::count(tables))};
  const std::unique_ptr<Backend> backend = make_cpu_swarms(tables, threads);
  backend->sample(7, {0, swarms});
  backend->drain(cells);
  return cells;
}

/// A noisy year of hours with temperatures, which comes a million times.
Scenario under_a_record(const Growth& growth) {
  constexpr std::size_t rows = 8760;
  Scenario scenario = flat_scenario(1, 1);
  scenario.material.growth = growth;
  std::mt19937_64 random(3);
  const auto noise = [&] { return static_cast<double>(random() % 101) / 100; };
  scenario.service.clear();
  for (std::size_t row = 0; row < rows; ++row) {
    const double season = std::round(50 * std::sin(static_cast<double>(row) / 1394)) / 500;
    scenario.service.push_back({3600, 0.8 + season + noise() / 10, false, 0.5 + noise()});
  }
  scenario.service.push_back({infinity, 1});
  scenario.cycles = {{0, rows, 1000000}};
  return scenario;
}

/// From the model's own law, row by row, through the first `rows` after the start of one.
double share_crossed(const Scenario& scenario, double toughness, std::size_t first,
                     std::size_t rows) {
  const Material& material = scenario.material;
  double share = 0;
  for (std::size_t row = first; row < first + rows; ++row) {
    const ServiceStep& step = scenario.service[row % scenario.cycles[0].size];
    share += step.duration * step.pace /
             material.growth.crossing_time(material.grain_size, 1e6 * step.factor, toughness);
  }
  return share;
}

} // namespace

TEST(SwarmMaths, LogAndExpKeepTheirStatedErrors) {
  for (double x = -690; x < 690; x += 0.0371) {
    EXPECT_NEAR(exp_of(x) / std::exp(x), 1, 1e-14 + 2e-16 * std::abs(x));
    EXPECT_NEAR(log_of(std::exp(x)), x, 2e-14 + 4e-16 * std::abs(x));
  }
}

TEST(SwarmTables, TheCurveOfToughnessInvertsEveryLaw) {
  const std::vector<ToughnessLaw> laws{
      ToughnessLaw(BetaToughness{0.8, 9.1, 0, 5.31e6}), ToughnessLaw(WeibullToughness{60, 3e6, 0}),
      ToughnessLaw(LognormalToughness{3e6, 0.3}, 0.7), ToughnessLaw(UniformToughness{2e6, 3e6}),
      ToughnessLaw(SampledToughness{{1e6, 2e6, 2.5e6}}, 0.5)};
  for (const ToughnessLaw& law : laws) {
    const std::vector<Piece> curve = toughness_curve(law);
    for (double odds = -9; odds < 9; odds += 0.0713) {
      const Tails tails = law.tails(curve_at(view_of(curve), odds));
      EXPECT_NEAR(std::log(tails.below / tails.above), odds, 5e-5);
    }
  }
  const std::vector<Piece> atoms = toughness_curve(ToughnessLaw(SampledToughness{{1e6, 2e6, 2e6}}));
  EXPECT_EQ(curve_at(view_of(atoms), std::log(0.5) - 1e-9), 1e6);
  EXPECT_EQ(curve_at(view_of(atoms), std::log(0.5) + 1e-9), 2e6);
}

TEST(SwarmHistory, ALongRecordIsCrossedAsRowByRowInAFewSteps) {
  const std::vector<Growth> laws{
      {GrowthLaw::evans_wiederhorn, 1e-9, 2, 0.57},
      {GrowthLaw::power, 1e-2, 200, 0},
      {GrowthLaw::power, 1e-9, 8, 0.6},
      {GrowthLaw::table, 1, 1, 0.55, {0.5, 0.7, 1}, {1e-16, 1e-9, 1e-8}}};
  for (const Growth& growth : laws) {
    const Scenario scenario = under_a_record(growth);
    const SwarmScenario shared(scenario);
    const SwarmTables tables = SwarmCrack(shared, 0).tables_for({});
    const std::size_t rows = scenario.cycles[0].size;
    for (const double toughness : {1.02e6, 1.1e6, growth.exponent > 100 ? 1.2e6 : 1.55e6}) {
      // Through 1,234 rows and so many whole years, and then halfway through a row that moves it.
      for (const std::int32_t years : {0, 700000}) {
        const auto in_row = [&](std::size_t row) {
          return share_crossed(scenario, toughness, row, 1);
        };
        const std::size_t first = 77;
        std::size_t last = first + 1234;
        for (std::size_t row = last; row < 3000; ++row) {
          last = in_row(row) > in_row(last) ? row : last;
        }
        const double expected = share_crossed(scenario, toughness, first, last - first) +
                                years * share_crossed(scenario, toughness, 0, rows) +
                                in_row(last) / 2;
        const Moment until{static_cast<std::int32_t>(last), years, 1800};
        const auto follow = [&](double length, const Moment& end) {
          std::int64_t work = 0;
          const Progress found = advance(tables.growth, tables.history, {{1e6 / toughness}}, length,
                                         {first}, end, work);
          EXPECT_LT(work, 120);
          return found;
        };
        EXPECT_NEAR(follow(boundless, until).distance / expected, 1, 1e-4);
        EXPECT_TRUE(
            is_after(tables.history, follow(1.0002 * expected, tables.closes).moment, until));
        EXPECT_TRUE(
            is_after(tables.history, until, follow(0.9998 * expected, tables.closes).moment));
      }
    }
  }
}

TEST(SwarmHistory, ARampPastTheTopOfItsTableStillBreaksTheGrain) {
  Scenario scenario = flat_scenario(1, 1);
  scenario.material.growth = {GrowthLaw::evans_wiederhorn, 1e-4, 50, 0.76};
  scenario.service = {{.duration = 100, .factor = 0.99, .ramp_to = 0.995}, {}};
  const SwarmScenario shared(scenario);
  const SwarmTables tables = SwarmCrack(shared, 0).tables_for({{}, 50});
  std::int64_t work = 0;
  const Progress found = cross(tables, {{{1e6}}, 1}, 1e6, {}, work);
  EXPECT_TRUE(found.crossed && found.moment.elapsed < 1e-30);
}

TEST(Swarms, SumsAreTheSameOnAnyNumberOfThreads) {
  const Scenario scenario = swarm_selftest_case();
  const SwarmScenario shared(scenario);
  const SwarmCrack crack(shared, 0);
  const SwarmPlan plan(crack, {shared.history().proof_tests()[0].end, 3600}, usual_guide);
  const Cells alone = flown(plan.tables(), 20);
  EXPECT_GT(alone[0][WeightCells::failures], 100);
  EXPECT_TRUE(flown(plan.tables(), 20, 3) == alone);
}

// Under one K, Poisson grains fail at endurance with F exp(-(1 - F) L).
TEST(Swarms, MeetTheClosedFormOfPoissonGrainsAndMissItWithAPlantedError) {
  Scenario scenario = flat_scenario(0.9, 30);
  scenario.material.grain_lengths = GrainLengths::poisson;
  const Tails tails = scenario.material.toughness_law().tails(0.9e6 / 0.57);
  const double exact = tails.below * std::exp(-30 * tails.above);
  const SwarmScenario shared(scenario);
  const SwarmCrack crack(shared, 0);
  const SwarmPlan plan(crack, {}, usual_guide);
  const auto interval_of = [](const SwarmTables& tables) {
    return weight_sums(flown(tables, 500)[0], 0, 500).interval();
  };
  const Interval found = interval_of(plan.tables());
  EXPECT_TRUE(found.low < exact && exact < found.high && found.high < 1.04 * found.low);

  SwarmTables wrong = plan.tables();
  std::vector<Slice> slices(wrong.slices.items, wrong.slices.items + wrong.slices.size);
  for (Slice& slice : slices) {
    slice = {slice.below * 1.002, slice.above * 1.002, slice.mass * 1.002, slice.first_piece,
             slice.pieces};
  }
  wrong.slices = view_of(slices);
  EXPECT_GT(interval_of(wrong).low, exact);
}

TEST(WeightSums, AFewHeavyWeightsWidenTheIntervalAndThenAreNotTrusted) {
  const auto with_one_of = [](std::int32_t octaves_heavier) {
    constexpr std::uint64_t one = std::uint64_t{1} << WeightCells::fraction_bits;
    std::vector<std::uint64_t> cells(WeightCells::sum(1, 0));
    for (const auto& [octave, count] : {std::pair{100, 999U}, {100 + octaves_heavier, 1U}}) {
      cells[WeightCells::sum(0, octave)] += count * one;
      cells[WeightCells::sum(0, octave) + 1] += count * one * one;
    }
    return weight_sums(cells, 0, 1000);
  };
  const WeightSums even = with_one_of(0);
  EXPECT_DOUBLE_EQ(even.mean, std::ldexp(1.0, 100 + WeightCells::lowest_octave));
  EXPECT_LT(even.interval().high, 1.001 * even.mean);
  const WeightSums uneven = with_one_of(6);
  EXPECT_TRUE(uneven.is_trusted());
  EXPECT_GT(uneven.interval().high, uneven.mean + 4 * uneven.standard_error);
  EXPECT_FALSE(with_one_of(10).is_trusted());
}

} // namespace fissura::swarm
