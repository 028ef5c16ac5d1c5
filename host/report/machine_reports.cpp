#include "machine_reports.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/cuda/cuda_backend.hpp"

namespace fissura {

Presentation present_devices() {
  const std::vector<CpuKernel> kernels = usable_kernels();
  const GpuSurvey gpus = survey_gpus();
  TextTable table{{"Choose with", "Back end"}, {}};
  for (const CpuKernel& kernel : kernels) {
    table.rows.push_back(
        {fmt::format("--isa {}", kernel.name),
         fmt::format("CPU, {} threads{}", available_threads(),
                     gpus.names.empty() && &kernel == &kernels.back() ? " (the default)" : "")});
  }
  for (std::size_t gpu = 0; gpu < gpus.names.size(); ++gpu) {
    table.rows.push_back({fmt::format("--device cuda:{}", gpu), gpus.names[gpu]});
  }
  return {{"",
           {table, Paragraph{gpus.names.empty() ? "No GPU can be used: " + gpus.obstacle + "."
                                                : "The default is every GPU."}}},
          Json::object({{"instruction_sets",
                         Json::list(kernels, [](const CpuKernel& kernel) { return kernel.name; })},
                        {"threads", available_threads()},
                        {"gpus", gpus.names},
                        {"gpu_obstacle", gpus.obstacle}})};
}

Presentation present(const std::vector<SelftestResult>& results) {
  const bool passed = std::ranges::all_of(results, &SelftestResult::matches);
  TextTable table{{"Test", "Back end", "Counts", "Realisations a second"}, {}};
  for (const SelftestResult& result : results) {
    table.rows.push_back({result.test, result.device, result.matches ? "identical" : "DIFFERENT",
                          fmt::format("{:.3g}", result.realisations_per_second)});
  }
  const Json tests = Json::list(results, [](const SelftestResult& result) {
    return Json::object({{"test", result.test},
                         {"device", result.device},
                         {"identical", result.matches},
                         {"realisations_per_second", result.realisations_per_second}});
  });
  return {{"",
           {table, Paragraph{passed ? "Passed: every back end gives the scalar code's counts."
                                    : "FAILED: do not use the back ends that differ."}}},
          Json::object({{"passed", passed}, {"tests", tests}})};
}

} // namespace fissura
