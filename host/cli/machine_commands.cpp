#include <algorithm>

#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/cuda/cuda_backend.hpp"
#include "fissura/job/examples.hpp"
#include "fissura/run/selftest.hpp"

namespace fissura::cli {

ExitCode example_command(const ExampleOptions& options) {
  const auto describe = [](const Example& example) {
    return Json::object(
        {{"name", example.name},
         {"title", example.title},
         {"command", example.command},
         {"files", Json::list(example.files, [](const BundledFile& file) { return file.name; })}});
  };
  if (options.name.empty()) {
    const std::vector<Example> all = examples();
    TextTable table{{"Name", "For", "Shows"}, {}};
    for (const Example& example : all) {
      table.rows.push_back({example.name, example.command, example.title});
    }
    show(options, {{"", {table, Paragraph{"Write one out with: fissura example NAME [DIR]"}}},
                   Json::object({{"examples", Json::list(all, describe)}})});
    return done;
  }
  const std::filesystem::path folder = options.folder;
  const Example example = write_example(options.name, folder, options.outputs.overwrite());
  const std::string path = (folder / example.files[0].name).lexically_normal().string();
  show(options, {{"",
                  {Heading{fmt::format("Wrote {}; next: fissura {} {}", path, example.command,
                                       shell_word(path))}}},
                 describe(example).add({{"path", path}})});
  return done;
}

ExitCode devices_command(const Printing& options) {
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
  show(options,
       {{"",
         {table, Paragraph{gpus.names.empty() ? "No GPU can be used: " + gpus.obstacle + "."
                                              : "The default is every GPU."}}},
        Json::object({{"instruction_sets",
                       Json::list(kernels, [](const CpuKernel& kernel) { return kernel.name; })},
                      {"threads", available_threads()},
                      {"gpus", gpus.names},
                      {"gpu_obstacle", gpus.obstacle}})});
  return done;
}

ExitCode selftest_command(const Printing& options) {
  const std::vector<SelftestResult> results = selftest();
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
  show(options,
       {{"",
         {table, Paragraph{passed ? "Passed: every back end gives the scalar code's counts."
                                  : "FAILED: do not use the back ends that differ."}}},
        Json::object({{"passed", passed}, {"tests", tests}})});
  return passed ? done : disagreement;
}

} // namespace fissura::cli
