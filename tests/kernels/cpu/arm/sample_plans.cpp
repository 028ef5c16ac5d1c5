// Samples the plans that it reads with every kernel that it has, and says if their counts agree.

#include <iostream>

#include "fissura/cpu/cpu_backend.hpp"
#include "plan_file.hpp"

int main() {
  using namespace fissura;
  std::cout << "auto: " << choose_kernel("auto").name << '\n';
  for (CarriedPlan plan; read_plan(std::cin, plan); plan = {}) {
    for (const CpuKernel& kernel : usable_kernels()) {
      const std::unique_ptr<Backend> backend = make_cpu_backend(plan.cracks, kernel, 2);
      Cells counts = zero_cells(plan.cracks);
      backend->sample(carried_seed, carried_range);
      backend->drain(counts);
      std::cout << plan.name << ": " << kernel.name << ": "
                << (counts == plan.counts ? "same" : "OTHER") << '\n';
    }
  }
}
