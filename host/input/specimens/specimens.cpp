#include "specimens.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "bracket_ends.hpp"
#include "fissura/base/format.hpp"
#include "fissura/input/tables/heading.hpp"
#include "fissura/input/tables/side_columns.hpp"
#include "fissura/input/tables/table_layout.hpp"
#include "specimen_ends.hpp"
#include "specimen_sheet.hpp"

namespace fissura {
namespace {

std::optional<std::size_t> origin_column(const TableReader& table, const Setting& source) {
  ColumnRequest request{source.path == command_line ? "--origin" : "origin",
                        measures::none,
                        {"origin", "fractureorigin", "failureorigin", "origintype", "flaw",
                         "flawtype", "flawpopulation", "population", "failuremode", "origine",
                         "bruchursprung"},
                        bounds::any,
                        false};
  return find_column(table, request, source.find("origin"));
}

/// A condition of `where` on the origin picks a population. The others did not break from it, so
/// they are censored, not dropped.
std::optional<std::string> wanted_origin(const TableReader& table, const Setting& source,
                                         std::optional<std::size_t> origin) {
  const Setting* condition =
      origin ? RowFilter(table, source.find("where")).condition_on(*origin) : nullptr;
  return condition != nullptr ? std::optional(lower_case(condition->spelling)) : std::nullopt;
}

bool holds_times(const TableReader& table, const MeasuredColumn& measured) {
  const std::string name = heading_key(table.layout().columns[measured.column]);
  return is_among(name, " life lifetime cycles cyclestofailure nf timetofailure ") ||
         measured.unit.dimension == measures::time.dimension ||
         heading_unit(table.layout().columns[measured.column], measures::time) ||
         shape_of_column(table.layout(), measured.column) == shapes::clock;
}

/// The load beside a strength is what gave it. Beside a life, it is a condition of the test.
void check_conditions(const Setting& source, TableReader& table, const SpecimenSheet& sheet,
                      const SpecimenRequest& request) {
  const bool one_load = !request.condition && holds_times(table, request.values[0]);
  SameConditions conditions(table, one_load ? SameConditions::Loads::must_agree
                                            : SameConditions::Loads::may_differ);
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    conditions.add(
        [&](std::size_t column) -> std::string_view { return sheet.column(column)[row]; });
  }
  conditions.check(source, table);
}

/// Lives scatter over decades, so equal longest ones are tests that were stopped together.
void warn_of_equal_lives(const Settings& settings, const TableReader& table,
                         const std::vector<Specimen>& specimens) {
  const Specimen& longest = *std::ranges::max_element(specimens, {}, &Specimen::value);
  const auto is_another = [&](const Specimen& other) {
    return other.value == longest.value && other.line != longest.line && !other.censored &&
           !other.survived;
  };
  if (!longest.censored && std::ranges::any_of(specimens, is_another)) {
    settings.log->warn(Location{table.where().file, longest.line}.text() +
                       ": several tests end at this time, the longest, and count as failures; if "
                       "they were stopped, write > before their times");
  }
}

} // namespace

std::vector<std::string> specimen_keys() {
  std::vector<std::string> keys = table_keys({});
  keys.insert(keys.end(), {"censored", "failed", "count", "summaries"});
  return keys;
}

std::vector<Specimen> read_specimens(const Settings& settings, const Setting& source,
                                     TableReader& table, const SpecimenRequest& request) {
  ignore_columns(table, source);
  std::optional<std::size_t> origin =
      request.takes_censoring ? origin_column(table, source) : std::nullopt;
  if (origin && table.account().uses(*origin)) {
    origin.reset();
  }
  const std::optional<std::string> population = wanted_origin(table, source, origin);
  if (origin) {
    table.account().use(*origin,
                        table.column_label(*origin) +
                            (population ? " as origins, the others censored" : " as origins"));
  }
  std::vector<std::size_t> columns;
  for (const MeasuredColumn& measured : request.values) {
    columns.push_back(measured.column);
  }
  const std::optional<std::size_t> lower = lower_end_column(source, table, columns[0]);
  if (lower) {
    columns.push_back(*lower);
  }
  const SpecimenSheet sheet(settings, source, table, columns, origin);
  if (columns.size() == 1 && (request.takes_censoring || !request.condition)) {
    refuse_unnamed_ends(source, table, sheet, request);
  }
  const SpecimenEnds ends(settings, source, table, sheet, request, lower);
  if (origin && population &&
      std::ranges::count(sheet.column(*origin), *population, lower_case) == 0) {
    throw InputError({table.where().file},
                     fmt::format("column {} never holds {}; choose an origin that it does hold",
                                 table.column_label(*origin), in_quotes(*population)));
  }
  check_conditions(source, table, sheet, request);

  std::vector<Specimen> specimens;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    for (const MeasuredColumn& measured : request.values) {
      const std::string& cell = sheet.column(measured.column)[row];
      if (request.values.size() > 1 && (cell.empty() || cell == "-")) {
        table.account().set_aside("an empty cell only", sheet.where(row).line);
        continue;
      }
      Specimen specimen = ends.specimen(row, measured);
      if (request.condition) {
        specimen.condition = ends.positive_number(row, *request.condition);
      }
      specimen.origin = origin ? sheet.column(*origin)[row] : "";
      if (specimen.censored && !request.takes_censoring) {
        throw InputError(sheet.where(row),
                         "this specimen is censored, and here only measured values can be used; "
                         "remove the row, knowing that this lowers the result");
      }
      if (population) {
        specimen.censored = specimen.censored || lower_case(specimen.origin) != *population;
        specimen.origin.clear();
      }
      if (specimens.size() + ends.count(row) > Columns::most_rows) {
        throw InputError(sheet.where(row), "past the limit of 4,000,000 specimens; export fewer");
      }
      specimens.insert(specimens.end(), ends.count(row), specimen);
    }
  }
  if (specimens.empty()) {
    throw InputError({table.where().file},
                     "no specimen is left; check the column, and the values in " +
                         key_advice(source, "where", "..."));
  }
  if (holds_times(table, request.values[0])) {
    warn_of_equal_lives(settings, table, specimens);
  }
  close_table(settings, table, sheet.rows());
  return specimens;
}

Columns read_measurements(const Settings& settings, const Setting& source,
                          const ColumnRequest& request) {
  if (lists_values(source, request)) {
    return read_columns(settings, source, {request});
  }
  TableReader table = open_table(settings, source);
  const bool alone = table.layout().columns.size() == 1 && !source.has(request.key);
  const std::size_t column =
      alone ? 0 : find_column(table, request, source.find(request.key)).value_or(0);
  Columns columns{{{}}, {}, table.where().file};
  for (const Specimen& specimen : read_specimens(
           settings, source, table, {{{column, take_column(table, column, request, source)}}})) {
    columns.values[0].push_back(specimen.value);
    columns.lines.push_back(specimen.line);
  }
  return columns;
}

} // namespace fissura
