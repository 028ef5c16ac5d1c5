#include <cmath>

#include <gtest/gtest.h>

#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/cuda/cuda_backend.hpp"
#include "fissura/run/selftest.hpp"
#include "support.hpp"

namespace fissura {
namespace {

constexpr Range across_two_to_32{(std::uint64_t{1} << 32) - 1501, 3003};

std::vector<SelftestCase> backend_cases() {
  std::vector<SelftestCase> cases = selftest_cases();
  cases.push_back({"joint by grain", example_scenario("joint"), Sampler::grain});
  cases.push_back({"long by event", example_scenario("long"), Sampler::event});
  cases.push_back({"storage", example_scenario("storage"), Sampler::grain});
  cases.push_back({"long by leap", example_scenario("long"), Sampler::leap});
  cases.push_back({"storage by leap", example_scenario("storage"), Sampler::leap});
  cases.push_back({"shared tallies", flat_scenario(3.7, 400000), Sampler::event});
  return cases;
}

} // namespace

TEST(Backends, EveryInstructionSetAndThreadCountGivesTheScalarCounts) {
  for (const SelftestCase& test : backend_cases()) {
    const Plan plan(test.scenario, test.sampler);
    const Cells reference =
        sampled_cells(*make_cpu_backend(plan.cracks(), scalar_kernel, 1), plan, across_two_to_32);
    EXPECT_TRUE(tally_from_cells(test.scenario, reference, across_two_to_32.count).is_consistent())
        << test.name;
    for (const CpuKernel& kernel : usable_kernels()) {
      for (const int threads : {1, 2, 5}) {
        EXPECT_TRUE(sampled_cells(*make_cpu_backend(plan.cracks(), kernel, threads), plan,
                                  across_two_to_32) == reference)
            << test.name << " on " << kernel.name << " x " << threads;
      }
    }
  }
}

TEST(Backends, GrainsInRegistersGiveTheScalarCountsUpToTheLastRow) {
  for (const int grains : {1, 2, 31, 32, 33, 62, 63, 64}) {
    const Plan plan(flat_scenario(2, grains), Sampler::event);
    EXPECT_EQ(plan.cracks()[0].grain_columns.size, grains < GrainColumns::rows ? 1 : 0);
    const auto counts = [&](const CpuKernel& kernel) {
      return sampled_cells(*make_cpu_backend(plan.cracks(), kernel, 1), plan, {0, 20000});
    };
    EXPECT_TRUE(counts(choose_kernel("auto")) == counts(scalar_kernel)) << grains;
  }
}

TEST(Backends, TheGuideToAPathChangesNoCount) {
  Curve rough;
  for (int point = 0; point <= 900; ++point) { // Runs of every length, with level stretches.
    rough.x.push_back(point * 2e-7);
    rough.y.push_back(2.4e6 + 2e4 * std::round(20 * std::sin(point * point / 3e3)));
  }
  Scenario scenario = example_scenario("intergranular");
  scenario.cracks.push_back({"rough", "", rough, 0, 180e-6});
  for (const Sampler sampler : {Sampler::grain, Sampler::leap}) {
    const Plan plan(scenario, sampler);
    std::vector<CrackTables> unguided = plan.cracks();
    const PathGuide none{};
    for (CrackTables& tables : unguided) {
      tables.path_guide = {&none, 1};
    }
    const auto counts = [&](const std::vector<CrackTables>& cracks) {
      return sampled_cells(*make_cpu_backend(cracks, choose_kernel("auto"), 1), plan, {0, 20000});
    };
    EXPECT_TRUE(counts(plan.cracks()) == counts(unguided));
  }
}

TEST(Backends, NumbersThatDifferOnlyAboveBit32AreOtherRealisations) {
  const Plan plan(example_scenario("joint"), Sampler::event);
  const auto backend = make_cpu_backend(plan.cracks(), choose_kernel("auto"), 1);
  EXPECT_FALSE(sampled_cells(*backend, plan, {0, 100}) ==
               sampled_cells(*backend, plan, {std::uint64_t{1} << 32, 100}));
}

TEST(Backends, EveryInstructionSetDrawsTheScalarWords) {
  for (const CpuKernel& kernel : usable_kernels()) {
    for (std::int32_t count = 1; count < 70; ++count) {
      const Launch launch{0x1234567890ABCDEF, 0x77FFFFFF00, count};
      EXPECT_EQ(kernel.fold_words(launch, 3), scalar_kernel.fold_words(launch, 3)) << kernel.name;
    }
  }
}

TEST(Backends, AGpuGivesTheScalarCounts) {
  const GpuSurvey gpus = survey_gpus();
  if (gpus.names.empty()) {
    ASSERT_EQ(std::getenv("FISSURA_REQUIRE_GPU"), nullptr) << gpus.obstacle;
    GTEST_SKIP() << gpus.obstacle;
  }
  for (const SelftestCase& test : backend_cases()) {
    const Plan plan(test.scenario, test.sampler);
    const Range range{across_two_to_32.first, 200001};
    const Cells reference = sampled_cells(
        *make_cpu_backend(plan.cracks(), choose_kernel("auto"), available_threads()), plan, range);
    for (int gpu = 0; gpu < static_cast<int>(gpus.names.size()); ++gpu) {
      EXPECT_TRUE(sampled_cells(*make_cuda_backend(plan.cracks(), gpu), plan, range) == reference)
          << test.name;
    }
  }
}

} // namespace fissura
