#include "commands.hpp"
#include "console.hpp"
#include "fissura/base/format.hpp"
#include "fissura/input/columns.hpp"
#include "fissura/report/companion_reports.hpp"

namespace fissura::cli {
namespace {

Settings open_case(const CaseOptions& options) {
  check_outputs(options.outputs);
  return read_settings(options.input.file, options.input.changes);
}

template <class Options>
ExitCode deliver(const Options& options, const Settings& settings,
                 const Presentation& presentation) {
  warn_of_reading(*settings.log);
  show(options, with_accounts(presentation, *settings.log), options.outputs);
  return done;
}

/// `output` gives the content of the file that -o names.
template <class Result, class Output>
ExitCode deliver(const CaseOptions& options, const Settings& settings, const Result& result,
                 Output&& output) {
  if (!options.outputs.file.empty()) {
    write_whole_file(options.outputs.file, output(result));
    remark("wrote " + options.outputs.file);
  }
  return deliver(options, settings, present(result));
}

Setting text_option(const std::string& name, const std::string& value) {
  return {.kind = Setting::Kind::text, .spelling = value, .name = name, .path = "--" + name};
}

/// The options, as the keys of a table in a file.
Setting table_source(const WeibullOptions& options) {
  Setting source{.items = {text_option("file", options.table)}, .path = std::string(command_line)};
  for (const auto& [name, value] :
       {std::pair("column", options.column), std::pair("censored", options.censored),
        std::pair("failed", options.failed), std::pair("count", options.count),
        std::pair("origin", options.origin), std::pair("sheet", options.sheet),
        std::pair("encoding", options.encoding), std::pair("summaries", options.summaries),
        std::pair("decimal", options.decimal)}) {
    if (value) {
      source.items.push_back(text_option(name, *value));
    }
  }
  Setting& ignored =
      source.items.emplace_back(Setting{.kind = Setting::Kind::list, .name = "ignore"});
  for (const std::string& column : options.ignored) {
    ignored.items.push_back(text_option("ignore", column));
  }
  Setting& where = source.items.emplace_back(Setting{.name = "where"});
  for (const std::string& condition : options.conditions) {
    const std::size_t equals = condition.find('=');
    if (equals == std::string::npos) {
      throw InputError("--where " + in_quotes(condition) + ": write COLUMN=VALUE");
    }
    const std::string column = condition.substr(0, equals);
    where.items.push_back(option_value("--where " + column, condition.substr(equals + 1)));
    where.items.back().name = column;
  }
  return source;
}

} // namespace

ExitCode fit_toughness_command(const CaseOptions& options) {
  const Settings settings = open_case(options);
  return deliver(options, settings, fit_toughness(read_indentation_case(settings)), material_block);
}

ExitCode fit_weibull_command(const WeibullOptions& options) {
  check_outputs(options.outputs);
  const Setting source = table_source(options);
  const double confidence = option_value("--confidence", options.confidence.value_or("0.9"))
                                .quantity(measures::none, {0.5, 0.999, "from 0.5 to 0.999"});
  open_input(options.table);
  const Settings settings;
  const WeibullData data = read_weibull_data(settings, source);
  try {
    return deliver(options, settings, present(fit_weibull(data, confidence)));
  } catch (const InputError& error) {
    throw InputError({options.table}, error.what());
  }
}

ExitCode fit_beremin_command(const CaseOptions& options) {
  const Settings settings = open_case(options);
  return deliver(options, settings, present(fit_beremin(read_calibration_case(settings))));
}

ExitCode weakest_link_command(const CaseOptions& options) {
  const Settings settings = open_case(options);
  const WeakestLink result = weakest_link(
      settings, options.outputs.file.empty() ? ElementDetail::riskiest : ElementDetail::all);
  for (const std::string& warning : result.warnings) {
    settings.log->warn(warning);
  }
  return deliver(options, settings, result, risk_map);
}

ExitCode cleavage_command(const CaseOptions& options) {
  const Settings settings = open_case(options);
  return deliver(options, settings, present(cleavage(settings)));
}

ExitCode composite_life_command(const CaseOptions& options) {
  const Settings settings = open_case(options);
  return deliver(options, settings, composite_life(settings),
                 [](const CompositeLife& result) { return as_csv(result); });
}

ExitCode composite_design_command(const CaseOptions& options) {
  const Settings settings = open_case(options);
  return deliver(options, settings, composite_design(settings),
                 [](const CompositeDesign& design) { return as_csv(design); });
}

} // namespace fissura::cli
