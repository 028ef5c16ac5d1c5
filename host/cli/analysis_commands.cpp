#include <algorithm>
#include <filesystem>

#include "commands.hpp"
#include "console.hpp"
#include "fissura/analysis/answers.hpp"
#include "fissura/archive/archive.hpp"
#include "fissura/job/run_job.hpp"
#include "fissura/report/crack_reports.hpp"
#include "fissura/solver/solver.hpp"
#include "formula_options.hpp"

namespace fissura::cli {
namespace {

double time_factor_of(const OptionText& name, const Scenario& scenario) {
  return time_factor_named(name.value_or("printed"), scenario.material.growth);
}

/// Prints what it took of each table.
std::vector<Formula> own_formulas_of(const std::vector<std::string>& options,
                                     const Scenario& scenario) {
  const auto log = std::make_shared<ReadingLog>();
  std::vector<Formula> formulas = own_formulas(formula_choices(options, log), scenario);
  warn_of_reading(*log);
  account_for_tables(*log);
  return formulas;
}

Presentation summary_of(const RunRecord& record, std::optional<double> risk) {
  return present_summary(record, summarise(record, risk));
}

Presentation summary_of(const Solution& solution, std::optional<double> risk) {
  return present_summary(solution, summarise(solution, risk_for(solution, risk)));
}

/// The paragraphs before the first heading.
Document opening_of(const Document& document) {
  const auto end = std::ranges::find_if(
      document.blocks, [](const Block& block) { return std::holds_alternative<Heading>(block); });
  return {"", {document.blocks.begin(), end}};
}

} // namespace

ExitCode check_command(const CheckOptions& options) {
  const Settings settings = read_settings(options.scenario.file, options.scenario.changes);
  const Scenario scenario = checked_scenario(settings);
  show(options, with_accounts(options.json ? present(scenario) : Presentation{describe(scenario)},
                              *settings.log));
  return done;
}

ExitCode uncertainty_command(const UncertaintyOptions& options) {
  check_outputs(options.outputs);
  const Settings settings = read_settings(options.scenario.file, options.scenario.changes);
  UncertaintyCase problem = read_uncertainty_case(settings);
  problem.seed = checked_scenario(settings).seed;
  account_for_tables(*settings.log);
  problem.seed = seed_of(options.seed).value_or(problem.seed);
  problem.samples = count_of("--samples", options.samples, 1, UINT32_MAX).value_or(problem.samples);
  problem.risk = risk_of(options.risk).value_or(usual_risk);
  problem.with_curve = !options.outputs.plot.empty();
  check_outputs(options.outputs);
  const Uncertainty result = propagate_uncertainty(problem);
  if (!options.outputs.file.empty()) {
    write_whole_file(options.outputs.file, draws_csv(result));
    remark("wrote " + options.outputs.file);
  }
  show(options, present(result), options.outputs);
  return done;
}

ExitCode solve_command(const SolveOptions& options) {
  Scenario scenario = load_scenario(options.scenario);
  scenario.seed = seed_of(options.seed).value_or(scenario.seed);
  const std::optional<double> risk = risk_of(options.risk);
  check_outputs(options.outputs);
  Solution solution = solve(scenario, time_factor_of(options.time_factor, scenario));
  sample_where_wide(solution, options.devices);
  solution.risk = risk;
  if (!options.outputs.file.empty()) {
    PendingFile file(options.outputs.file);
    write_solution(file, solution);
    file.commit();
  }
  const Presentation summary =
      present_summary(solution, summarise_on(options.devices, solution, risk_for(solution)));
  show(options, options.outputs.plot.empty() ? summary : solution_report_from(summary, solution),
       options.outputs);
  return done;
}

ExitCode show_command(const ShowOptions& options) {
  if (options.table.empty()) {
    const std::optional<double> risk = risk_of(options.risk);
    std::visit([&](const auto& content) { show(options, summary_of(content, risk)); },
               read_archive(options.archive));
  } else if (options.json) {
    std::string csv;
    export_csv(options.archive, options.table, [&](std::string_view piece) { csv += piece; });
    show(options, {{}, Json::object({{"csv", csv}})});
  } else {
    export_csv(options.archive, options.table, print);
  }
  return done;
}

ExitCode validate_command(const ValidateOptions& options) {
  const RunRecord record = read_run(options.archive);
  const Validation validation =
      validate(record, time_factor_of(options.time_factor, record.scenario),
               own_formulas_of(options.formulas, record.scenario));
  show(options, present(validation));
  return validation.passed ? done : disagreement;
}

ExitCode report_command(const ReportOptions& options) {
  const std::variant<RunRecord, Solution> content = read_archive(options.archive);
  const std::filesystem::path page =
      options.outputs.file.empty()
          ? std::filesystem::path(options.archive).replace_extension(".html")
          : std::filesystem::path(options.outputs.file);
  note_input(options.archive);
  if (!options.outputs.force) {
    check_page_output(page);
  }
  const std::optional<double> risk = risk_of(options.risk);
  if (const auto* solution = std::get_if<Solution>(&content)) {
    if (options.time_factor) {
      throw InputError({options.archive},
                       "a solution has its factor already; give --mu-factor to `fissura solve`");
    }
    if (!options.formulas.empty()) {
      throw InputError({options.archive}, "a solution has no samples to set a formula against; "
                                          "give an archive written by `fissura run`");
    }
    const Document report = solution_report_from(summary_of(*solution, risk), *solution).document;
    write_page(page, report);
    Document brief = opening_of(report);
    brief.add(Heading{"Wrote " + page.string()});
    show(options, {brief, Json::object({{"report", page.string()}})});
    return done;
  }
  const auto& record = std::get<RunRecord>(content);
  const std::vector<Formula> formulas = own_formulas_of(options.formulas, record.scenario);
  const Validation validation =
      validate(record, time_factor_of(options.time_factor, record.scenario), formulas);
  const Document report = run_report(record, summarise(record, risk), validation);
  write_page(page, report);
  Document brief = opening_of(report);
  brief.add(Paragraph{verdict(validation)});
  brief.add(Heading{"Wrote " + page.string()});
  show(options, {brief, Json::object({{"report", page.string()},
                                      {"passed", validation.passed},
                                      {"finished", record.is_finished()}})});
  return done;
}

ExitCode replay_command(const ReplayOptions& options) {
  const RunRecord record = read_run(options.archive);
  const std::uint64_t number =
      option_value("NUMBER", options.number).count(0, limits::realisations);
  const ReplayedRun replayed = replay_run(record, number, seed_of(options.seed));
  show(options, present_replay(record.scenario, replayed.segment, number, replayed.cracks));
  return done;
}

} // namespace fissura::cli
