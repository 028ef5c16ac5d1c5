// What goes wrong on the nodes of a cluster, on the pretend GPU.

#include <cstdlib>

#include <gmock/gmock.h>

#include "fissura/cuda/cuda_backend.hpp"
#include "fissura/cuda/runtime.cuh"
#include "fissura/run/devices.hpp"
#include "fissura/run/selftest.hpp"
#include "support.hpp"

namespace fissura {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

/// Sets a variable of the environment for as long as it lives.
class Variable {
public:
  Variable(const char* name, const char* value) : name_(name) { setenv(name, value, 1); }
  Variable(const Variable&) = delete;
  Variable& operator=(const Variable&) = delete;
  ~Variable() { unsetenv(name_); }

private:
  const char* name_;
};

std::string note_for(const PretendGpu& gpu) {
  pretend_gpu = gpu;
  return open_devices(Plan(flat_scenario(2, 5), Sampler::event), {}).note;
}

} // namespace

TEST(GpuNodes, GpusAreKnownByTheirUuidsOrElseByWhatMadeThemVisible) {
  const std::string zeros(30, '0');
  pretend_gpu = {.devices = 3, .first_uuid = 0x1F};
  EXPECT_THAT(wanted_gpus({}), ElementsAre(zeros + "1f", zeros + "20", zeros + "21"));
  EXPECT_THAT(wanted_gpus({.device = "cuda:2,0"}), ElementsAre(zeros + "21", zeros + "1f"));
  EXPECT_THAT(wanted_gpus({.threads = 2}), testing::IsEmpty());

  pretend_gpu = {.devices = 2};
  const Variable visible("CUDA_VISIBLE_DEVICES", "2,3");
  EXPECT_THAT(wanted_gpus({}), ElementsAre("2", "3"));
}

TEST(GpuNodes, ARankThatSeesTwoGpusOfItsOwnUsesBoth) {
  const Plan plan(flat_scenario(2, 5), Sampler::event);
  pretend_gpu = {.devices = 2, .first_uuid = 1};
  const std::vector<std::string> others = wanted_gpus({});
  pretend_gpu.first_uuid = 3;
  const std::vector<std::string> own = wanted_gpus({});
  EXPECT_THAT(open_devices(plan, {}, {1, 2, 1, {others, own}}).gpus, ElementsAre(0, 1));
  EXPECT_THAT(open_devices(plan, {}, {1, 2, 1, {own, own}}).gpus, ElementsAre(1));
}

TEST(GpuNodes, ADriverTooOldForThePtxIsNamedAsTheCause) {
  EXPECT_THAT(note_for({.launch_status = cudaErrorUnsupportedPtxVersion, .architecture = 80}),
              AllOf(HasSubstr("the driver is older"), HasSubstr("ARCHITECTURES=80"),
                    Not(HasSubstr("no code"))));
}

TEST(GpuNodes, TheAdviceForAnOldGpuCanBeFollowed) {
  const std::string v100 =
      note_for({.launch_status = cudaErrorNoKernelImageForDevice, .architecture = 70});
  EXPECT_THAT(v100, HasSubstr("ARCHITECTURES=70"));
  EXPECT_EQ(v100.find("a toolkit of CUDA 12") != std::string::npos, CUDART_VERSION >= 13000);
  EXPECT_THAT(note_for({.launch_status = cudaErrorNoKernelImageForDevice, .architecture = 61}),
              AllOf(HasSubstr("sm_70 is the oldest"), Not(HasSubstr("ARCHITECTURES"))));
}

TEST(GpuNodes, AGrantedGpuThatCannotRunOurCodeIsAnError) {
  const Variable granted("SLURM_JOB_GPUS", "0");
  EXPECT_THAT([] { note_for({.launch_status = cudaErrorUnsupportedPtxVersion}); },
              testing::ThrowsMessage<DeviceError>(
                  AllOf(HasSubstr("SLURM_JOB_GPUS=0"), HasSubstr("the driver is older"))));
  EXPECT_EQ(note_for({}), "");
}

#ifndef __SANITIZE_THREAD__ // The selftest uses OpenMP, whose locks that sanitizer cannot see.
TEST(GpuNodes, TheSelftestGoesOnPastABusyGpu) {
  pretend_gpu = {.busy_device = 0};
  std::vector<SelftestResult> results = selftest();
  EXPECT_THAT(results[0].obstacle, HasSubstr("GPU 0 is busy"));
  EXPECT_GT(results.size(), selftest_cases().size());
  EXPECT_TRUE(all_match(results));
  EXPECT_TRUE(missed_every_gpu(results));
  results.push_back({"grain", "cuda:1 pretend GPU", false});
  EXPECT_FALSE(all_match(results));
  EXPECT_FALSE(missed_every_gpu(results));
}
#endif

} // namespace fissura
