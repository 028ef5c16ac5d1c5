// The real kernel, launch and reduction code, on host threads. device_memory_test.cpp brings the
// unit that uses Thrust.

#include "../../../kernels/cuda/cuda_backend.cu"
#include "../../../kernels/cuda/cuda_group.cu"
#include "../../../kernels/cuda/cuda_swarms.cu"
#include "../../../kernels/cuda/devices.cu"

#include <gmock/gmock.h>

#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/plan/swarm/swarm_plan.hpp"
#include "fissura/run/devices.hpp"
#include "fissura/run/selftest.hpp"
#include "support.hpp"

namespace fissura {
namespace {

Scenario many_cracks(std::size_t cracks) {
  Scenario scenario = flat_scenario(2, 3);
  scenario.cracks.resize(cracks, scenario.cracks[0]);
  return scenario;
}

/// Each launch of the sampler calls `write` with the device's counts, and does nothing else.
void replace_sampler(const std::function<void(DeviceCount* counts)>& write) {
  pretend_gpu.interpreter = [write](int /*blocks*/, int /*threads*/, std::size_t /*bytes*/,
                                    const std::vector<std::vector<char>>& parameters) {
    if (!parameters.empty()) { // The probe has none.
      CrackGrid grid{};
      std::memcpy(&grid, parameters.back().data(), sizeof grid);
      write(grid.counts);
    }
  };
}

} // namespace

TEST(CudaOnHost, GivesTheScalarCountsOnOddGridsAndWithEveryTallyPlacement) {
  constexpr Range ragged{(std::uint64_t{1} << 32) - 233, 701};
  for (const SelftestCase& test : selftest_cases()) {
    const Plan plan(test.scenario, test.sampler);
    const Cells reference =
        sampled_cells(*make_cpu_backend(plan.cracks(), scalar_kernel, 1), plan, ragged);
    const CellLayout& layout = plan.cracks()[0].layout; // The larger of the two.
    const auto busiest =
        sizeof(int) *
        static_cast<std::size_t>(layout.fine_start - layout.steps_start + layout.length_bins + 1);
    for (const PretendGpu& gpu :
         {PretendGpu{3, 5, 96 << 10}, PretendGpu{1, 7, 0}, PretendGpu{5, 3, 1004}}) {
      pretend_gpu = gpu;
      const std::unique_ptr<Backend> backend = make_cuda_backend(plan.cracks(), 0);
      EXPECT_TRUE(sampled_cells(*backend, plan, ragged) == reference) << test.name;
      EXPECT_TRUE(sampled_cells(*backend, plan, ragged) == reference)
          << "after a drain, " << test.name;
      EXPECT_EQ(pretend_gpu.most_shared_bytes,
                std::min({gpu.shared_bytes, busiest, std::size_t{31} << 10}));
      EXPECT_GT(pretend_gpu.launches, 4);
    }
  }
}

TEST(CudaOnHost, SwarmsGiveTheSumsOfTheCpu) {
  constexpr Range ragged{(std::uint64_t{1} << 32) - 9, 23};
  const Scenario scenario = swarm_selftest_case();
  const swarm::SwarmScenario shared(scenario);
  const swarm::SwarmCrack crack(shared, 0);
  swarm::SwarmPlan plan(crack, {shared.history().proof_tests()[0].end, 3600}, {20, 48});
  plan.set_checkpoints(std::vector{100.0, 1000.0});
  plan.set_swarm_size(8);
  const auto sums_on = [&](Backend& backend) {
    Cells cells{std::vector<std::uint64_t>(swarm::WeightCells::count(plan.tables()))};
    backend.sample(5, ragged);
    backend.drain(cells);
    return cells;
  };
  const Cells reference = sums_on(*make_cpu_swarms(plan.tables(), 1));
  EXPECT_GT(reference[0][swarm::WeightCells::failures], 10);
  pretend_gpu = {2, 3};
  const std::unique_ptr<Backend> backend = make_cuda_swarms(plan.tables(), 0);
  EXPECT_TRUE(sums_on(*backend) == reference);
  EXPECT_TRUE(sums_on(*backend) == reference) << "after a drain";
}

TEST(CudaOnHost, RefusesCracksThatDifferInASharedField) {
  const Plan plan(selftest_cases()[0].scenario, Sampler::leap);
  const Table<TimeCell> time_cells = plan.cracks()[0].time_cells;
  const std::vector<TimeCell> elsewhere(time_cells.items, time_cells.items + time_cells.size);
  const std::vector<std::function<void(CrackTables&)>> changes{
      [](CrackTables& crack) { crack.walk = Walk::grain; },
      [](CrackTables& crack) { crack.exponent += 1; },
      [](CrackTables& crack) { crack.leap.blocks += 1; },
      [](CrackTables& crack) { crack.time_cells.size -= 1; },
      [&](CrackTables& crack) { crack.time_cells.items = elsewhere.data(); }};
  pretend_gpu = {};
  EXPECT_NO_THROW(make_cuda_backend(plan.cracks(), 0));
  for (const auto& change : changes) {
    std::vector<CrackTables> cracks = plan.cracks();
    change(cracks.back());
    EXPECT_THAT([&] { make_cuda_backend(cracks, 0); },
                testing::ThrowsMessage<DeviceError>(testing::HasSubstr("the cracks differ")));
  }
}

TEST(CudaOnHost, AFieldThatIsNotListedAsSharedIsEachCracksOwn) {
  Scenario scenario = selftest_cases()[0].scenario;
  scenario.service = {{1, 0.9}, {infinity, 1}};
  scenario.given_crossable_by = 3600;
  const Plan plan(scenario, Sampler::grain);
  // A Plan gives this table to every crack or to none, but the kernel is not told so.
  std::vector<CrackTables> cracks = plan.cracks();
  cracks[0].crossable = {};
  constexpr Range range{0, 300};
  const Cells reference = sampled_cells(*make_cpu_backend(cracks, scalar_kernel, 1), plan, range);
  pretend_gpu = {};
  EXPECT_TRUE(sampled_cells(*make_cuda_backend(cracks, 0), plan, range) == reference);
}

TEST(CudaOnHost, FailuresBecomeClearMessages) {
  using testing::HasSubstr;
  using testing::ThrowsMessage;
  const Plan plan(selftest_cases()[0].scenario, Sampler::event);
  pretend_gpu = {.count_status = cudaErrorInsufficientDriver};
  EXPECT_THAT(survey_gpus().obstacle, HasSubstr("no NVIDIA driver"));

  pretend_gpu = {.launch_status = cudaErrorNoKernelImageForDevice, .architecture = 86};
  EXPECT_THAT([&] { make_cuda_backend(plan.cracks(), 0); },
              ThrowsMessage<DeviceError>(HasSubstr("-DCMAKE_CUDA_ARCHITECTURES=86")));

  pretend_gpu = {};
  const std::unique_ptr<Backend> backend = make_cuda_backend(plan.cracks(), 0);
  pretend_gpu.run_status = cudaErrorLaunchTimeout;
  EXPECT_THAT(
      [&] {
        sampled_cells(*backend, plan, {0, 10});
      },
      ThrowsMessage<DeviceError>(HasSubstr("run the sampler")));
}

TEST(CudaOnHost, AThousandCracksShareEachLaunchAndLaunchesOverlap) {
  const Plan plan(many_cracks(1000), Sampler::event);
  pretend_gpu = {.multiprocessors = 108, .threads = 1024};
  pretend_gpu.interpreter = [](auto...) {};
  make_cuda_backend(plan.cracks(), 0)->sample(1, {0, 4096});
  EXPECT_EQ(pretend_gpu.most_blocks, 1000);
  // The probe accounts for one of each.
  EXPECT_EQ(pretend_gpu.launches, 1 + 4);
  EXPECT_EQ(pretend_gpu.waits, 1 + 1);
  EXPECT_EQ(pretend_gpu.streams_used.size(), 1 + 2);
}

TEST(CudaOnHost, LostRealisationsAreNoticedBeforeAnyCellIsAdded) {
  const Plan plan(many_cracks(3), Sampler::event);
  const CellLayout layout = plan.cracks()[0].layout;
  const Cells zeros = zero_cells(plan.cracks());
  Cells cells = zeros;
  // One realisation is asked for, and each crack is given this many ends.
  const auto drain = [&](std::array<DeviceCount, 3> ends) {
    pretend_gpu = {};
    replace_sampler([&](DeviceCount* counts) {
      for (const DeviceCount count : ends) {
        counts[layout.steps_start - 1] = count;
        counts[layout.steps_start] = 7; // Not an end.
        counts += layout.cells;
      }
    });
    const std::unique_ptr<Backend> backend = make_cuda_backend(plan.cracks(), 0);
    backend->sample(1, {0, 1});
    backend->drain(cells);
  };
  constexpr DeviceCount one_in_32_bits = (DeviceCount{1} << 32) + 1;
  for (const std::array<DeviceCount, 3>& ends :
       {std::array<DeviceCount, 3>{0, 1, 1}, {1, 1, 0}, {1, 2, 0}, {1, one_in_32_bits, 1}}) {
    EXPECT_THAT([&] { drain(ends); },
                testing::ThrowsMessage<DeviceError>(testing::HasSubstr("lost realisations")));
    EXPECT_TRUE(cells == zeros);
  }
  EXPECT_NO_THROW(drain({1, 1, 1}));
  EXPECT_FALSE(cells == zeros);
}

TEST(CudaOnHost, ADrainOfManyCracksDownloadsOnlyTheirCountedCellsAPieceAtATime) {
  constexpr std::size_t cracks = 1000;
  const Plan plan(many_cracks(cracks), Sampler::event);
  const auto each = static_cast<std::size_t>(plan.cracks()[0].layout.cells);
  pretend_gpu = {};
  replace_sampler([&](DeviceCount* counts) {
    for (std::size_t crack = 0; crack < cracks; ++crack) {
      counts[crack * each] = 1;
      counts[crack * each + each - 1] = ~DeviceCount{crack};
    }
  });
  Cells cells(cracks, std::vector<std::uint64_t>(each, 2));
  const std::unique_ptr<Backend> backend = make_cuda_backend(plan.cracks(), 0);
  backend->sample(1, {0, 1});
  backend->drain(cells);

  for (std::size_t crack = 0; crack < cracks; ++crack) {
    std::vector<std::uint64_t> expected(each, 2);
    expected.front() += 1;
    expected.back() += ~std::uint64_t{crack};
    ASSERT_TRUE(cells[crack] == expected) << crack;
  }
  EXPECT_EQ(pretend_gpu.downloaded_bytes, 2 * cracks * sizeof(CountedCell));
  const std::size_t pieces = (cracks * each - 1) / DeviceCounts::piece_cells + 1;
  ASSERT_GT(pieces, 1);
  EXPECT_EQ(pretend_gpu.downloads, pieces);
}

TEST(CudaOnHost, AFaultThatUnwindsThroughTheBackEndIsADeviceError) {
  const Plan plan(flat_scenario(2, 5), Sampler::event);
  pretend_gpu = {};
  replace_sampler([](DeviceCount*) { pretend_gpu.run_status = cudaErrorIllegalAddress; });
  EXPECT_THROW(make_cuda_backend(plan.cracks(), 0)->sample(1, {0, 1}), DeviceError);
  EXPECT_THAT(pretend_allocations, testing::IsEmpty());
}

TEST(CudaOnHost, MemoryIsFreedWithItsOwnGpuCurrent) {
  const Plan plan(flat_scenario(2, 5), Sampler::event);
  pretend_gpu = {.devices = 3};
  EXPECT_EQ(open_devices(plan, {.device = "cuda"}, {}).backends.size(), 3);
  EXPECT_THAT(pretend_allocations, testing::IsEmpty());
  EXPECT_EQ(pretend_gpu.frees_on_another_device, 0);
}

TEST(CudaOnHost, ABusyGpuLeavesTheOthersInUse) {
  const Plan plan(flat_scenario(2, 5), Sampler::event);
  pretend_gpu = {.devices = 3, .busy_device = 1};
  const Devices devices = open_devices(plan, {.device = "cuda"}, {});
  EXPECT_EQ(devices.name(), "cuda:0 pretend GPU + cuda:2 pretend GPU");
  EXPECT_THAT(devices.note, testing::HasSubstr("2 of 3 GPUs, as GPU 1 is busy"));
  EXPECT_THROW(open_devices(plan, {.device = "cuda:0,1"}, {}), DeviceError);

  pretend_gpu = {.devices = 1, .busy_device = 0};
  EXPECT_THAT(open_devices(plan, {}, {}).note,
              testing::HasSubstr("using the CPU, as GPU 0 is busy"));
}

TEST(CudaOnHost, AGpuThatFailsToOpenDoesNotFailOneThatIsOpen) {
  const Plan plan(flat_scenario(2, 5), Sampler::event);
  pretend_gpu = {.devices = 2, .busy_device = 1};
  const Devices devices = open_devices(plan, {.device = "cuda"}, {});
  EXPECT_NO_THROW(sampled_cells(*devices.backends.at(0), plan, {0, 10}));
}

TEST(CudaOnHost, AnEarlierErrorDoesNotFailTheNextDevice) {
  pretend_gpu = {.last_error = cudaErrorMemoryAllocation};
  EXPECT_NO_THROW(make_cuda_backend(Plan(flat_scenario(2, 5), Sampler::event).cracks(), 0));
}

TEST(CudaOnHost, SaysWhatToDoWhenMemoryRunsOut) {
  pretend_gpu = {.memory_status = cudaErrorMemoryAllocation};
  const Plan plan(flat_scenario(2, 5), Sampler::event);
  EXPECT_THAT([&] { make_cuda_backend(plan.cracks(), 0); },
              testing::ThrowsMessage<DeviceError>(testing::HasSubstr("--device cpu")));
}

} // namespace fissura
