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
  TextTable table{{"Test", "Back end", "Counts", "Realisations a second"}, {}};
  Document gaps;
  std::vector<Json> tests;
  std::vector<Json> untested;
  for (const SelftestResult& result : results) {
    if (!result.obstacle.empty()) {
      gaps.add(Paragraph{fmt::format("NOT TESTED: {}, as {}.", result.device, result.obstacle)});
      untested.push_back(Json::object({{"device", result.device}, {"obstacle", result.obstacle}}));
      continue;
    }
    table.rows.push_back({result.test, result.device, result.matches ? "identical" : "DIFFERENT",
                          fmt::format("{:.3g}", result.realisations_per_second)});
    tests.push_back(Json::object({{"test", result.test},
                                  {"device", result.device},
                                  {"identical", result.matches},
                                  {"realisations_per_second", result.realisations_per_second}}));
  }
  std::string verdict = fmt::format("Passed: every back end {}gives the scalar code's counts.",
                                    untested.empty() ? "" : "that could be tested ");
  if (!all_match(results)) {
    verdict = "FAILED: do not use the back ends that differ.";
  } else if (missed_every_gpu(results)) {
    verdict = "INCOMPLETE: the CPU gives the scalar code's counts, but no GPU could be tested.";
  }
  Document document{"", {table}};
  document.append(gaps);
  document.add(Paragraph{verdict});
  return {document, Json::object({{"passed", all_match(results) && !missed_every_gpu(results)},
                                  {"tests", tests},
                                  {"untested", untested}})};
}

} // namespace fissura
