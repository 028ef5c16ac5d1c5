// Writes the self-test's plans, and a few larger ones, with the counts of this machine's scalar
// kernel.

#include <iostream>

#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/run/selftest.hpp"
#include "plan_file.hpp"
#include "support.hpp"

int main() {
  using namespace fissura;
  std::vector<SelftestCase> cases = selftest_cases();
  for (const char* name : {"joint", "long", "storage", "intergranular"}) {
    cases.push_back({name, example_scenario(name), Sampler::automatic});
  }
  for (const SelftestCase& test : cases) {
    const Plan plan(test.scenario, test.sampler);
    const std::unique_ptr<Backend> backend = make_cpu_backend(plan.cracks(), scalar_kernel, 1);
    Cells counts = zero_cells(plan.cracks());
    backend->sample(carried_seed, carried_range);
    backend->drain(counts);
    write_plan(std::cout, {test.name, plan.cracks(), counts});
  }
}
