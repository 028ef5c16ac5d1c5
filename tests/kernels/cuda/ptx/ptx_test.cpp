// The real launch code, with kernels that are run from the PTX that nvcc wrote for them.

#include "../../../../kernels/cuda/cuda_backend.cu"
#include "../../../../kernels/cuda/cuda_group.cu"
#include "../../../../kernels/cuda/device_memory.cu"
#include "../../../../kernels/cuda/devices.cu"

#include <fstream>
#include <sstream>

#include <gmock/gmock.h>

#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/run/selftest.hpp"
#include "kernels/cuda/group_support.hpp"
#include "machine.hpp"
#include "support.hpp"

namespace fissura {
namespace {

std::string compiled_ptx(const char* file = FISSURA_PTX) {
  std::ostringstream text;
  text << std::ifstream(file).rdbuf();
  return text.str();
}

std::string with_each(std::string text, const std::string& old,
                      const std::function<std::string(const std::string&)>& rewrite_line) {
  std::istringstream lines(text);
  text.clear();
  for (std::string line; std::getline(lines, line);) {
    text += (line.find(old) == std::string::npos ? line : rewrite_line(line)) + "\n";
  }
  return text;
}

/// The template arguments of the kernel that the back end chooses, as the compiler spells them.
std::string kernel_name_part(const Plan& plan) {
  const Walk walk = plan.cracks()[0].walk;
  bool is_plain_kernel = false;
  with_walk(walk, [&](auto tag) {
    is_plain_kernel =
        has_plain_kernel<decltype(tag)::kind> && std::ranges::all_of(plan.cracks(), is_plain);
  });
  Extras extras = is_plain_kernel ? Extras::none : Extras::any;
  if (tallies_slowest(plan.cracks()[0])) {
    extras = Extras::slowest;
  }
  return "WalkE" + std::to_string(static_cast<int>(walk)) + "ELNS_6ExtrasE" +
         std::to_string(static_cast<int>(extras)) + "E";
}

/// Makes the kernel whose name has this part run every launch. The kernels must outlive that.
void interpret(const std::map<std::string, ptx::Kernel>& kernels, const std::string& walk,
               std::size_t shared_bytes) {
  const auto kernel = std::ranges::find_if(
      kernels, [&](const auto& named) { return named.first.find(walk) != std::string::npos; });
  if (kernel == kernels.end()) {
    throw std::runtime_error("the PTX has no kernel for " + walk);
  }
  pretend_gpu = {.multiprocessors = 2, .threads = 64, .shared_bytes = shared_bytes};
  pretend_gpu.interpreter = [kernel](int blocks, int threads, std::size_t bytes,
                                     std::vector<std::vector<char>> parameters) {
    if (!parameters.empty()) { // The probe has none, and does nothing.
      ptx::run(kernel->second,
               {blocks, threads, bytes, std::move(parameters), &pretend_allocations});
    }
  };
}

bool gives_the_cpus_counts(const std::string& text, const Plan& plan, Range range,
                           std::size_t shared_bytes = 96 << 10) {
  const std::map<std::string, ptx::Kernel> kernels = ptx::read_kernels(text);
  interpret(kernels, kernel_name_part(plan), shared_bytes);
  return sampled_cells(*make_cuda_backend(plan.cracks(), 0), plan, range) ==
         sampled_cells(*make_cpu_backend(plan.cracks(), choose_kernel("auto"), 1), plan, range);
}

} // namespace

TEST(Ptx, EveryKernelGivesTheCountsOfTheCpu) {
  const std::string text = compiled_ptx();
  std::vector<SelftestCase> cases = selftest_cases();
  cases.push_back({"long by event", example_scenario("long"), Sampler::event});
  cases.push_back({"long by leap", example_scenario("long"), Sampler::leap});
  cases.push_back({"storage", example_scenario("storage"), Sampler::leap});
  for (const SelftestCase& test : cases) {
    const Plan plan(test.scenario, test.sampler);
    EXPECT_TRUE(gives_the_cpus_counts(text, plan, {(std::uint64_t{1} << 32) - 333, 1001}))
        << test.name;
    EXPECT_TRUE(gives_the_cpus_counts(text, plan, {0, 50}, 20004)) << test.name;
  }
}

TEST(Ptx, EveryKernelForGroupsGivesTheCountsAndTheEndsOfTheCpu) {
  const std::map<std::string, ptx::Kernel> kernels =
      ptx::read_kernels(compiled_ptx(FISSURA_GROUP_PTX));
  for (const SelftestCase& test : selftest_cases()) {
    const Plan plan(test.scenario, test.sampler);
    interpret(kernels, "WalkE" + std::to_string(static_cast<int>(plan.cracks()[0].walk)) + "E",
              96 << 10);
    const std::vector<Batch> batches{{{(std::uint64_t{1} << 32) - 33, 201}, Keeping::all},
                                     {{5, 150}, Keeping::failures}};
    EXPECT_TRUE(group_matches_cpu({&plan, &plan}, batches)) << test.name;
  }
}

TEST(Ptx, AFusedOperationThatRoundsTwiceIsCaught) {
  const std::string text = compiled_ptx();
  const std::string unfused = with_each(text, "fma.rn.f32", [](const std::string& line) {
    std::istringstream words(line);
    std::string opcode;
    std::string result;
    std::string first;
    std::string second;
    std::string addend;
    words >> opcode >> result >> first >> second >> addend;
    second.pop_back();
    return "mul.rn.f32 %planted," + first + second + "; add.rn.f32 " + result + "%planted," +
           addend;
  });
  const Plan plan(example_scenario("indentation"), Sampler::leap);
  EXPECT_TRUE(gives_the_cpus_counts(text, plan, {0, 200000}));
  EXPECT_FALSE(gives_the_cpus_counts(unfused, plan, {0, 200000}));
}

TEST(Ptx, ALoadFourBytesOffIsCaught) {
  const std::string shifted = with_each(compiled_ptx(), "ld.global.nc.v4", [](std::string line) {
    return line.find('+') == std::string::npos ? line.insert(line.find(']'), "+4") : line;
  });
  EXPECT_THAT(
      [&] {
        gives_the_cpus_counts(shifted, Plan(flat_scenario(2, 9), Sampler::leap), {0, 9});
      },
      testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("misaligned")));
}

} // namespace fissura
