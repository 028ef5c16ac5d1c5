#include <filesystem>

#include "commands.hpp"
#include "console.hpp"
#include "fissura/archive/archive.hpp"
#include "fissura/report/crack_reports.hpp"
#include "fissura/validation/solver.hpp"

namespace fissura::cli {
namespace {

double time_factor_of(const Options& options, const Scenario& scenario) {
  return time_factor_named(options.time_factor.value_or("printed"), scenario.material.growth);
}

} // namespace

ExitCode check_command(const Options& options) {
  const Scenario scenario = load_scenario(options);
  show(options, options.json ? present(scenario) : Presentation{describe(scenario)});
  return done;
}

ExitCode solve_command(const Options& options) {
  const Scenario scenario = load_scenario(options);
  const double risk = risk_of(options);
  if (!options.output.empty()) {
    check_output(options.output, options.overwrite());
  }
  const Solution solution = solve(scenario, time_factor_of(options, scenario));
  if (!options.output.empty()) {
    PendingFile file(options.output);
    write_solution(file, solution);
    file.commit();
  }
  show(options, present(solution, risk));
  return done;
}

ExitCode show_command(const Options& options) {
  if (options.table.empty()) {
    const double risk = risk_of(options);
    std::visit([&](const auto& content) { show(options, present(content, risk)); },
               read_archive(options.input));
  } else if (options.json) {
    std::string csv;
    export_csv(options.input, options.table, [&](std::string_view piece) { csv += piece; });
    show(options, {{}, Json::object({{"csv", csv}})});
  } else {
    export_csv(options.input, options.table, print);
  }
  return done;
}

ExitCode validate_command(const Options& options) {
  const RunRecord record = read_run(options.input);
  const Validation validation = validate(record, time_factor_of(options, record.scenario));
  show(options, present(validation));
  return validation.passed ? done : disagreement;
}

ExitCode report_command(const Options& options) {
  const RunRecord record = read_run(options.input);
  const std::filesystem::path page =
      options.output.empty() ? std::filesystem::path(options.input).replace_extension(".html")
                             : std::filesystem::path(options.output);
  if (!options.force) {
    check_page_output(page);
  }
  const double risk = risk_of(options);
  const Validation validation = validate(record, time_factor_of(options, record.scenario));
  write_page(page, full_report(record, validation, risk));
  show(options, {{"", {Paragraph{verdict(validation)}, Heading{"Wrote " + page.string()}}},
                 Json::object({{"report", page.string()}, {"passed", validation.passed}})});
  return done;
}

ExitCode replay_command(const Options& options) {
  const RunRecord record = read_run(options.input);
  const std::uint64_t number = option_value("NUMBER", options.name).count(0, limits::realisations);
  const Segment& segment = segment_of(
      record, number,
      options.seed ? std::optional(option_value("--seed", *options.seed).count(0, UINT64_MAX))
                   : std::nullopt);
  const Plan plan(record.scenario, segment.sampler);
  show(options, present_replay(record.scenario, segment, number,
                               replay(record.scenario, plan, segment.seed, number)));
  return done;
}

} // namespace fissura::cli
