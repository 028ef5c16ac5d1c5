// The real kernel, launch and reduction code, on host threads.

#include "../../../kernels/cuda/cuda_backend.cu"
#include "../../../kernels/cuda/devices.cu"

#include <gmock/gmock.h>

#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/run/selftest.hpp"
#include "support.hpp"

namespace fissura {

TEST(CudaOnHost, GivesTheScalarCountsOnOddGridsAndWithEveryTallyPlacement) {
  constexpr Range ragged{(std::uint64_t{1} << 32) - 233, 701};
  for (const SelftestCase& test : selftest_cases()) {
    const Plan plan(test.scenario, test.sampler);
    const Cells reference =
        sampled_cells(*make_cpu_backend(plan.cracks(), scalar_kernel, 1), plan, ragged);
    const auto all_cells = sizeof(int) * std::max(reference[0].size(), reference[1].size());
    for (const PretendGpu& gpu :
         {PretendGpu{3, 5, 96 << 10}, PretendGpu{1, 7, 0}, PretendGpu{5, 3, 20004}}) {
      pretend_gpu = gpu;
      const std::unique_ptr<Backend> backend = make_cuda_backend(plan.cracks(), 0);
      EXPECT_TRUE(sampled_cells(*backend, plan, ragged) == reference) << test.name;
      EXPECT_TRUE(sampled_cells(*backend, plan, ragged) == reference)
          << "after a drain, " << test.name;
      EXPECT_EQ(pretend_gpu.most_shared_bytes, std::min(gpu.shared_bytes, all_cells));
      EXPECT_GT(pretend_gpu.launches, 8);
    }
  }
}

TEST(CudaOnHost, FailuresBecomeClearMessages) {
  using testing::HasSubstr;
  using testing::ThrowsMessage;
  const Plan plan(selftest_cases()[0].scenario, Sampler::event);
  pretend_gpu = {.count_status = cudaErrorInsufficientDriver};
  EXPECT_THAT(survey_gpus().obstacle, HasSubstr("no NVIDIA driver"));

  pretend_gpu = {.launch_status = cudaErrorNoKernelImageForDevice};
  EXPECT_THAT([&] { make_cuda_backend(plan.cracks(), 0); },
              ThrowsMessage<DeviceError>(HasSubstr("-DCMAKE_CUDA_ARCHITECTURES=61")));

  pretend_gpu = {};
  const std::unique_ptr<Backend> backend = make_cuda_backend(plan.cracks(), 0);
  pretend_gpu.run_status = cudaErrorLaunchTimeout;
  EXPECT_THAT(
      [&] {
        sampled_cells(*backend, plan, {0, 10});
      },
      ThrowsMessage<DeviceError>(HasSubstr("run the sampler")));
}

TEST(CudaOnHost, SaysWhatToDoWhenMemoryRunsOut) {
  pretend_gpu = {.memory_status = cudaErrorMemoryAllocation};
  const Plan plan(flat_scenario(2, 5), Sampler::event);
  EXPECT_THAT([&] { make_cuda_backend(plan.cracks(), 0); },
              testing::ThrowsMessage<DeviceError>(testing::HasSubstr("--device cpu")));
}

} // namespace fissura
