#include "formula_options.hpp"

#include "fissura/base/format.hpp"
#include "fissura/input/text.hpp"
#include "fissura/solver/solver.hpp"

namespace fissura::cli {
namespace {

/// So that an error names the option that was typed.
void place_in_option(Setting& setting, const std::string& option) {
  setting.where = {option};
  for (Setting& item : setting.items) {
    place_in_option(item, option);
  }
}

} // namespace

std::vector<FormulaChoice> formula_choices(const std::vector<std::string>& options,
                                           const std::shared_ptr<ReadingLog>& log,
                                           const std::vector<SweepAxis>& axes) {
  std::vector<FormulaChoice> choices;
  for (const std::string& option : options) {
    const std::size_t equals = option.find('=');
    FormulaChoice& choice =
        choices.emplace_back(FormulaChoice{std::string(trimmed(option.substr(0, equals)))});
    if (equals == std::string::npos) {
      continue;
    }
    const std::string value = option.substr(equals + 1);
    if (choice.name.empty() || value.empty()) {
      throw InputError("--formula " + in_quotes(option) + ": write NAME=FILE.csv");
    }
    Settings settings{.log = log};
    Setting source{
        .kind = Setting::Kind::text, .spelling = value, .path = "--formula " + choice.name};
    if (value.starts_with('{')) {
      settings.set("formula=" + value);
      source = settings.root.section("formula");
      place_in_option(source, "--formula " + in_quotes(choice.name));
    }
    choice.table = read_formula_table(settings, source, axes);
  }
  return choices;
}

double time_factor_of(const OptionText& name, const Scenario& scenario) {
  return time_factor_named(name.value_or("printed"), scenario.material.growth);
}

} // namespace fissura::cli
