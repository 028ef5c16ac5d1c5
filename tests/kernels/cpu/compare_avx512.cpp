// The self-test's cases on the AVX-512 kernel alone, few enough for an emulator.

#include <iostream>

#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/run/selftest.hpp"
#include "support.hpp"

int main() {
  using namespace fissura;
  constexpr Range across_two_to_32{(std::uint64_t{1} << 32) - 5001, 10003};
  int differing = 0;
  for (const SelftestCase& test : selftest_cases()) {
    const Plan plan(test.scenario, test.sampler);
    const auto counts = [&](std::string_view kernel) {
      return sampled_cells(*make_cpu_backend(plan.cracks(), choose_kernel(kernel), 1), plan,
                           across_two_to_32);
    };
    const bool same = counts("avx512") == counts("scalar");
    std::cout << test.name << (same ? ": same counts\n" : ": OTHER COUNTS\n");
    differing += same ? 0 : 1;
  }
  return differing;
}
