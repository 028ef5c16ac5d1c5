#include <algorithm>

#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "fissura/job/examples.hpp"
#include "fissura/report/machine_reports.hpp"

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
  show(options, present_devices());
  return done;
}

ExitCode selftest_command(const Printing& options) {
  const std::vector<SelftestResult> results = selftest();
  show(options, present(results));
  if (!all_match(results)) {
    return disagreement;
  }
  return missed_every_gpu(results) ? machine_failure : done;
}

} // namespace fissura::cli
