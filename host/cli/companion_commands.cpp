#include "commands.hpp"
#include "console.hpp"
#include "fissura/base/format.hpp"
#include "fissura/report/companion_reports.hpp"

namespace fissura::cli {
namespace {

Settings open_case(const CaseOptions& options) {
  check_outputs(options.outputs);
  return read_settings(options.input.file, options.input.changes);
}

/// `output` gives the content of the file that -o names.
template <class Result, class Output>
ExitCode deliver(const CaseOptions& options, const Result& result, Output&& output) {
  if (!options.outputs.file.empty()) {
    write_whole_file(options.outputs.file, output(result));
    remark("wrote " + options.outputs.file);
  }
  show(options, present(result), options.outputs);
  return done;
}

Setting named(Setting setting, const std::string& name) {
  setting.name = name;
  return setting;
}

} // namespace

ExitCode fit_toughness_command(const CaseOptions& options) {
  return deliver(options, fit_toughness(read_indentation_case(open_case(options))), material_block);
}

ExitCode fit_weibull_command(const WeibullOptions& options) {
  check_outputs(options.outputs);
  Setting source{
      .items = {{.kind = Setting::Kind::text, .spelling = options.table, .name = "file"}}};
  for (const auto& [name, value] :
       {std::pair("column", options.column), std::pair("censored", options.censored),
        std::pair("decimal", options.decimal)}) {
    if (value) {
      source.items.push_back({.kind = Setting::Kind::text,
                              .spelling = *value,
                              .name = name,
                              .path = std::string("--") + name});
    }
  }
  Setting& where = source.items.emplace_back(Setting{.name = "where"});
  for (const std::string& condition : options.conditions) {
    const std::size_t equals = condition.find('=');
    if (equals == std::string::npos) {
      throw InputError("--where " + in_quotes(condition) + ": write COLUMN=VALUE");
    }
    where.items.push_back(
        named(option_value("--where " + condition.substr(0, equals), condition.substr(equals + 1)),
              condition.substr(0, equals)));
  }
  const double confidence = option_value("--confidence", options.confidence.value_or("0.9"))
                                .quantity(measures::none, {0.5, 0.999, "from 0.5 to 0.999"});
  open_input(options.table);
  const WeibullData data = read_weibull_data({}, source);
  try {
    show(options, present(fit_weibull(data, confidence)), options.outputs);
  } catch (const InputError& error) {
    throw InputError({options.table}, error.what());
  }
  return done;
}

ExitCode fit_beremin_command(const CaseOptions& options) {
  show(options, present(fit_beremin(read_calibration_case(open_case(options)))), options.outputs);
  return done;
}

ExitCode weakest_link_command(const CaseOptions& options) {
  const WeakestLink result =
      weakest_link(open_case(options),
                   options.outputs.file.empty() ? ElementDetail::riskiest : ElementDetail::all);
  for (const std::string& warning : result.warnings) {
    remark("warning: " + warning);
  }
  return deliver(options, result, risk_map);
}

ExitCode cleavage_command(const CaseOptions& options) {
  show(options, present(cleavage(open_case(options))), options.outputs);
  return done;
}

ExitCode composite_life_command(const CaseOptions& options) {
  return deliver(options, composite_life(open_case(options)),
                 [](const CompositeLife& result) { return as_csv(result); });
}

ExitCode composite_design_command(const CaseOptions& options) {
  return deliver(options, composite_design(open_case(options)),
                 [](const CompositeDesign& design) { return as_csv(design); });
}

} // namespace fissura::cli
