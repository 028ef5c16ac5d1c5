#include <atomic>
#include <numeric>

#include <gtest/gtest.h>

#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/plan/material_memo.hpp"
#include "fissura/run/replay.hpp"
#include "fissura/run/runner.hpp"
#include "fissura/run/selftest.hpp"
#include "support.hpp"

namespace fissura {

TEST(Runner, UnequalDevicesAndManyCheckpointsGiveAStraightRunsCounts) {
  const Scenario scenario = example_scenario("joint", {"run.realisations=60000"});
  const auto crew = make_local_crew([](const Plan& plan, const NodeShare& /*share*/) {
    Devices devices;
    for (const char* isa : {"scalar", "auto", "auto"}) {
      devices.backends.push_back(make_cpu_backend(plan.cracks(), choose_kernel(isa), 1));
    }
    return devices;
  });
  RunRecord record = RunRecord::begin(scenario, Sampler::automatic);
  int saves = 0;
  continue_run(
      record, *crew,
      {.checkpoint_seconds = 0, .save = [&](const RunRecord& so_far, const Plan& /*plan*/) {
         ++saves;
         EXPECT_TRUE(so_far.tally.is_consistent());
         EXPECT_EQ(so_far.segments.at(0).range.end(), so_far.tally.realisations);
       }});
  EXPECT_GT(saves, 3);
  EXPECT_TRUE(record.tally == run(scenario).tally);
}

TEST(Runner, RanksShareTheGpusOfTheirNode) {
  EXPECT_EQ(share_gpus({0, 1, 2, 3}, {0, 1}), (std::vector{0, 1, 2, 3}));
  EXPECT_EQ(share_gpus({0, 1, 2, 3}, {1, 2}), (std::vector{1, 3}));
  EXPECT_EQ(share_gpus({4, 5}, {3, 4}), (std::vector{5}));
  EXPECT_EQ(share_gpus({0}, {2, 4}), (std::vector{0}));
}

TEST(Runner, RanksShareGpusByTheirUuidsAndNotByTheirNumbers) {
  using Lists = std::vector<std::vector<std::string>>;
  const auto shares = [](const Lists& wanted) {
    std::vector<std::vector<int>> all;
    for (const std::vector<std::string>& own : wanted) {
      std::vector<int> numbers(own.size());
      std::iota(numbers.begin(), numbers.end(), 0);
      const NodeShare share{static_cast<int>(all.size()), static_cast<int>(wanted.size()), 1,
                            wanted};
      all.push_back(own.empty() ? numbers : share_gpus(numbers, share));
    }
    return all;
  };
  using Shares = std::vector<std::vector<int>>;
  EXPECT_EQ(shares({{"a", "b"}, {"c", "d"}}), (Shares{{0, 1}, {0, 1}}));
  EXPECT_EQ(shares({{"a", "b"}, {"b", "a"}}), (Shares{{0}, {0}}));
  EXPECT_EQ(shares({{"a", "b"}, {"a"}}), (Shares{{1}, {0}}));
  EXPECT_EQ(shares({{"a", "b"}, {}}), (Shares{{0, 1}, {}})) << "a rank on the CPU takes none";
  EXPECT_EQ(shares({{"a", "b"}, {"a", "b"}, {"c", "d"}, {"c", "d"}}), (Shares{{0}, {1}, {0}, {1}}));
  EXPECT_EQ(shares({{"a", "b"}, {"a", "b"}, {"a", "b"}, {"a", "b"}}), (Shares{{0}, {1}, {0}, {1}}));
}

TEST(Plan, AMemoOfMaterialsChangesNoCount) {
  MaterialMemo memo;
  for (const char* change : {"crack.scale=1.3", "material.growth.exponent=9", "crack.scale=1.4",
                             "material.toughness.alpha=3", "material.grain_size=3 um"}) {
    const Scenario scenario = example_scenario("joint", {change});
    const auto counts = [](const Plan& plan) {
      return sampled_cells(*make_cpu_backend(plan.cracks(), choose_kernel("auto"), 1), plan,
                           {0, 3000});
    };
    EXPECT_TRUE(counts(Plan(scenario, Sampler::leap, memo)) ==
                counts(Plan(scenario, Sampler::leap)))
        << change;
  }
}

TEST(Replay, FollowsTheSampledRealisationAndTheModel) {
  for (const SelftestCase& test : selftest_cases()) {
    const Plan plan(test.scenario, test.sampler);
    std::vector<Sample> samples(300);
    draw_samples(plan.cracks()[0], 9, 1000, samples, 2);
    for (std::size_t index = 0; index < samples.size(); ++index) {
      const ReplayedCrack crack = replay(test.scenario, plan, 9, 1000 + index)[0];
      ASSERT_EQ(crack.tip_edge, static_cast<std::size_t>(samples[index].tip)) << test.name;
      ASSERT_EQ(crack.arrest_time, samples[index].time) << test.name;
      if (test.scenario.service.size() > 1) {
        continue;
      }
      ASSERT_EQ(crack.start_edge + crack.grains.size(), crack.tip_edge + (crack.failed ? 0 : 1));
      for (const ReplayedGrain& grain : crack.grains) {
        const double toughness = grain.toughness.value_or(0);
        ASSERT_EQ(grain.crossing_time == 0, toughness <= grain.k && !grain.passed_over);
        ASSERT_EQ(std::isinf(grain.crossing_time),
                  toughness * test.scenario.material.growth.threshold_ratio >= grain.k);
      }
    }
  }
}

} // namespace fissura
