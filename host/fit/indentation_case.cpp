#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "case_checks.hpp"
#include "fissura/base/format.hpp"
#include "fissura/fit/toughness_fit.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/input/specimens/specimens.hpp"
#include "fissura/input/tables/heading.hpp"

namespace fissura {

namespace {

/// Those named, or else the one with a usual name, or else all such as c1, c2 or 2c_x.
std::vector<std::size_t> length_columns(const TableReader& table, const ColumnRequest& request,
                                        const Setting* chosen) {
  std::vector<std::size_t> columns;
  if (chosen != nullptr) {
    for (const Setting* name : chosen->each()) {
      columns.push_back(find_column(table, request, name).value_or(0));
    }
    return columns;
  }
  for (std::size_t column = 0; column < table.layout().columns.size(); ++column) {
    const std::string key = heading_key(table.layout().columns[column], measures::length);
    if (key.size() > 1 && is_among(key.substr(0, key.size() - 1), " c 2c crack cracklength ") &&
        std::string_view("12345678xyhv").find(key.back()) != std::string_view::npos) {
      columns.push_back(column);
    }
  }
  const std::vector<std::size_t> usual = usual_columns(table, request);
  if (!columns.empty() && !usual.empty()) {
    throw InputError({table.where().file},
                     fmt::format("the lengths could be column {}, or those like {}; choose with "
                                 "length = NAME or [NAME, NAME, ...]",
                                 table.column_label(usual[0]), table.column_label(columns[0])));
  }
  if (columns.empty()) {
    columns.push_back(
        table.layout().columns.size() == 1 ? 0 : find_column(table, request, nullptr).value_or(0));
  }
  return columns;
}

/// Whether `load` is a force, and not the name of a column.
bool is_one_load(const Setting* load) {
  return load != nullptr && load->kind == Setting::Kind::text && !parse_count(load->spelling) &&
         load->spelling.find_first_of("0123456789.") == 0;
}

/// Load and length, with a row for each crack.
Columns read_indents(const Settings& settings, const Setting& section) {
  const ColumnRequest loads{"load",
                            measures::force,
                            {"load", "force", "f", "p", "charge", "last", "indentationload"},
                            bounds::positive};
  ColumnRequest lengths = length_column();
  lengths.range = bounds::positive;
  std::erase(lengths.usual_names, "a"); // In indentation, a is half the diagonal of the imprint.
  const Setting* load = section.find("load");
  const double one_load = is_one_load(load) ? load->quantity(measures::force, bounds::positive) : 0;
  if (lists_values(section, lengths) && one_load > 0) {
    Columns columns = listed_columns(section, {lengths});
    columns.values.insert(columns.values.begin(), std::vector(columns.lines.size(), one_load));
    return columns;
  }
  if (lists_values(section, loads)) {
    return listed_columns(section, {loads, lengths});
  }

  TableReader table = open_table(settings, section);
  SpecimenRequest request;
  for (const std::size_t column : length_columns(table, lengths, section.find("length"))) {
    if (!section.has("length") &&
        heading_key(table.layout().columns[column], measures::length) == "2a") {
      section.fail("2a is the diagonal of the imprint, and no other length was found; choose the "
                   "cracks with length = NAME or NUMBER");
    }
    request.values.push_back({column, take_column(table, column, lengths, section)});
  }
  const bool has_loads = !usual_columns(table, loads).empty();
  if (one_load > 0 && has_loads) {
    load->fail(
        "the table has a column of loads too; remove this, or keep one load's rows with where");
  }
  if (load == nullptr && !has_loads) {
    section.fail(fmt::format(
        "{} has no column of loads; choose one with load = NAME or NUMBER, or give all one "
        "load = \"NUMBER UNIT\", in {}",
        table.where().file, measures::force.choices));
  }
  if (one_load == 0) {
    const std::size_t column = find_column(table, loads, load).value_or(0);
    request.condition = {column, take_column(table, column, loads, section)};
  }
  Columns columns{{{}, {}}, {}, table.where().file};
  for (const Specimen& crack : read_specimens(settings, section, table, request)) {
    columns.values[0].push_back(one_load > 0 ? one_load : crack.condition);
    columns.values[1].push_back(crack.value);
    columns.lines.push_back(crack.line);
  }
  return columns;
}

} // namespace

IndentationCase read_indentation_case(const Settings& settings) {
  settings.root.allow({"title", "material", "indentation"});
  const Setting& material = settings.root.section("material");
  const Setting section = with_keys_of_file(settings.root.section("indentation"));
  std::vector<std::string> keys = specimen_keys();
  keys.insert(keys.end(), {"load", "load_unit", "length", "length_unit", "length_factor"});
  keys.insert(keys.end(), {"hold", "start", "constant", "mean_toughness", "method", "fit_min",
                           "noise", "bootstrap", "seed"});
  section.allow(keys);

  IndentationCase problem{read_microstructure(settings, material)};
  if (problem.material.grain_lengths == GrainLengths::poisson ||
      problem.material.max_deflection > 0) {
    material.fail("the fit finds the toughness that cracks meet among grains of one length; remove "
                  "grain_lengths and max_deflection");
  }
  if (problem.material.is_correlated()) {
    material.find("correlation_length")
        ->fail("the fit is for independent grains; remove correlation_length");
  }
  if (material.section("growth").has("activation_energy")) {
    material.section("growth")
        .find("activation_energy")
        ->fail("the fit takes the speeds as they are; give those of the test, and remove this");
  }
  problem.hold = section.quantity("hold", measures::time, indentation_holds);
  problem.start = section.quantity("start", measures::length, bounds::not_negative, 0);
  if (const Setting& fixed = section.one_of({"constant", "mean_toughness"});
      fixed.name == "constant") {
    problem.constant = fixed.quantity(measures::none, bounds::positive);
  } else {
    problem.mean_toughness = fixed.quantity(measures::intensity, bounds::positive);
  }
  problem.method =
      static_cast<FitMethod>(section.choice("method", {"likelihood", "least-squares"}, 0));
  problem.fit_min = section.has("fit_min") && section.find("fit_min")->flag();
  if (const Setting* noise = section.find("noise")) {
    problem.noise = noise->quantity(measures::none, length_noises);
  }
  problem.resamples =
      section.has("bootstrap") ? section.find("bootstrap")->count(0, 100000) : problem.resamples;
  problem.seed = section.has("seed") ? section.find("seed")->count(0, UINT64_MAX) : problem.seed;

  const Columns columns = read_indents(settings, section);
  const double size = problem.material.grain_size;
  std::map<double, std::vector<double>> by_load;
  for (std::size_t row = 0; row < columns.lines.size(); ++row) {
    const double length = columns.values[1][row];
    if (!indent_lengths(problem).hold(length)) {
      throw InputError(
          columns.where(row),
          fmt::format("a crack of {} is not between half a grain and 5,000 grains of {} "
                      "past the start; check the units, and start",
                      format_length(length), format_length(size)));
    }
    by_load[columns.values[0][row]].push_back(length);
  }
  const auto [shortest, longest] = std::ranges::minmax(columns.values[1]);
  if (columns.lines.size() < least_indent_cracks || longest - shortest < size) {
    throw InputError(
        {columns.file},
        "a fit needs at least 10 cracks, differing by more than a grain; measure more");
  }
  if (by_load.size() > 50) {
    throw InputError({columns.file},
                     "past the limit of 50 different loads; give nominal loads, not measured ones");
  }
  for (auto& [load, measured] : by_load) {
    std::ranges::sort(measured);
    problem.series.push_back({load, std::move(measured)});
  }
  return problem;
}

} // namespace fissura
