// Many plans in one launch, and raw samples from the GPU, on host threads.

#include <map>

#include <gmock/gmock.h>

#include "fissura/cuda/runtime.cuh"
#include "fissura/run/campaign_runner.hpp"
#include "fissura/run/selftest.hpp"
#include "group_support.hpp"
#include "support.hpp"

namespace fissura {
namespace {

/// Small points that differ in their material and their load.
Scenario point_scenario(std::size_t point, std::uint64_t realisations) {
  Scenario scenario = flat_scenario(1.5 + 0.002 * static_cast<double>(point), 6);
  scenario.material.growth.exponent = 5 + static_cast<double>(point % 7);
  scenario.seed = 40 + point;
  scenario.realisations = realisations;
  return scenario;
}

std::map<std::size_t, Tally> campaign_on_gpu(const std::vector<std::uint64_t>& realisations) {
  std::map<std::size_t, Tally> tallies;
  const CampaignStore store{
      [&](std::size_t point) {
        return RunRecord::begin(point_scenario(point, realisations[point]), Sampler::event);
      },
      {},
      [&](std::size_t point, const RunRecord& run) { tallies[point] = run.tally; },
      [] {}};
  const std::unique_ptr<Crew> crew = make_local_crew(opener_for({.device = "cuda"}));
  prepare_for_points(*crew, {});
  continue_points({realisations}, store, *crew, {});
  return tallies;
}

} // namespace

TEST(GroupsOnHost, EveryCaseAtOnceGivesTheCountsAndTheEndsOfTheCpu) {
  std::vector<Plan> plans;
  for (const SelftestCase& test : selftest_cases()) {
    plans.emplace_back(test.scenario, test.sampler);
  }
  std::vector<const Plan*> all;
  std::vector<Batch> batches;
  for (const Plan& plan : plans) {
    const std::uint64_t count = all.size() == 4 ? 0 : 60 + all.size();
    batches.push_back(
        {{(std::uint64_t{1} << 32) - 33, count}, static_cast<Keeping>(all.size() % 3)});
    all.push_back(&plan);
  }
  pretend_gpu = {.multiprocessors = 8, .threads = 3};
  EXPECT_TRUE(group_matches_cpu(all, batches));
}

TEST(GroupsOnHost, ARunKeepsItsSamplesOnTheGpuAndCountsThemOnce) {
  const Plan plan(selftest_cases()[0].scenario, Sampler::event);
  const auto sampled = [&](Backend& backend) {
    const KeptEnds all = backend.sample_and_keep(7, {{0, 90}, Keeping::all});
    const KeptEnds failures = backend.sample_and_keep(7, {{90, 200}, Keeping::failures});
    backend.sample(7, {290, 50});
    Cells cells = zero_cells(plan.cracks());
    backend.drain(cells);
    return std::tuple(listed(all), listed(failures), cells);
  };
  pretend_gpu = {};
  const auto expected = sampled(*make_cpu_backend(plan.cracks(), scalar_kernel, 1));
  EXPECT_TRUE(sampled(*make_cuda_backend(plan.cracks(), 0)) == expected);
  EXPECT_EQ(std::get<0>(expected).size(), 2 * 90);
  EXPECT_THAT(std::get<1>(expected).size(), testing::AllOf(testing::Gt(0), testing::Lt(200)));
}

TEST(GroupsOnHost, ThreeHundredSmallPointsFillTheDeviceAndHaveTheCountsOfSingleRuns) {
  constexpr int multiprocessors = 108;
  pretend_gpu = {.multiprocessors = multiprocessors, .threads = 2};
  const std::map<std::size_t, Tally> tallies = campaign_on_gpu(std::vector<std::uint64_t>(300, 2));
  // Each point is a single block. A probe goes before each of the two groups, and before them all.
  EXPECT_GE(pretend_gpu.most_blocks, 2 * multiprocessors);
  EXPECT_LE(pretend_gpu.launches, 2 + 3);
  ASSERT_EQ(tallies.size(), 300);
  for (const std::size_t point : {0, 1, 157, 299}) {
    EXPECT_TRUE(tallies.at(point) ==
                run(point_scenario(point, 2), Sampler::event, {.threads = 1}).tally);
  }
}

} // namespace fissura
