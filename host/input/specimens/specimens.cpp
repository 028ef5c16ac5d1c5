#include "specimens.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/tables/heading.hpp"
#include "fissura/input/tables/table_layout.hpp"
#include "outcomes.hpp"
#include "specimen_sheet.hpp"

namespace fissura {
namespace {

std::optional<std::size_t> stated_column(const TableReader& table, const Setting* stated) {
  return stated == nullptr ? std::nullopt : find_column(table, {}, stated);
}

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

/// Finds out what the other columns of a list say of its specimens.
class SideColumns {
public:
  SideColumns(const Settings& settings, const Setting& source, TableReader& table,
              const SpecimenSheet& sheet)
      : settings_(settings), source_(source), table_(table), sheet_(sheet), censored_(sheet.rows()),
        counts_(sheet.rows(), 1) {
    if (source.has("censored") && source.has("failed")) {
      source.find("failed")->fail("a column of censoring is named too; keep one of the two");
    }
    if (const auto column = stated_column(table, source.find("censored"))) {
      take_outcomes(*column, Polarity::marks_censored);
    }
    if (const auto column = stated_column(table, source.find("failed"))) {
      take_outcomes(*column, Polarity::marks_failed);
    }
    if (const auto column = stated_column(table, source.find("count"))) {
      take_counts(*column);
    }
    for (std::size_t column = 0; column < table.layout().columns.size(); ++column) {
      if (!table.account().uses(column)) {
        examine(column);
      }
    }
  }

  /// Empty if no column says.
  [[nodiscard]] std::optional<bool> censored(std::size_t row) const { return censored_[row]; }
  [[nodiscard]] std::uint64_t count(std::size_t row) const { return counts_[row]; }

private:
  [[nodiscard]] std::string advice(const std::string& key, std::size_t column) const {
    const std::string& name = table_.layout().columns[column].name;
    return key_advice(source_, key, name.empty() ? std::to_string(column + 1) : in_quotes(name));
  }

  void examine(std::size_t column) {
    const std::string heading = heading_key(table_.layout().columns[column]);
    const std::vector<std::string>& cells = sheet_.column(column);
    const bool varies = std::ranges::adjacent_find(cells, std::not_equal_to()) != cells.end();
    const bool has_outcomes = source_.has("censored") || source_.has("failed");
    if (is_among(heading, " count counts qty quantity anzahl effectif numberinstate "
                          "numberofspecimens multiplicity ") &&
        !source_.has("count")) {
      take_counts(column);
    } else if (is_among(heading, " n number nombre frequency freq weight specimens ") &&
               !source_.has("count")) {
      refuse_if_counts(column, varies);
    } else if (has_outcomes) {
      return;
    } else if (const Polarity polarity = polarity_of(heading); polarity != Polarity::unknown) {
      // "Fracture" or "Failure" may as well head a description.
      if (kind_of_outcomes(cells) != OutcomeCells::other || polarity == Polarity::marks_censored ||
          heading.ends_with("ed")) {
        take_outcomes(column, polarity);
      }
    } else if (varies) {
      examine_unnamed(column, heading);
    }
  }

  void examine_unnamed(std::size_t column, const std::string& heading) {
    const std::vector<std::string>& cells = sheet_.column(column);
    const OutcomeCells kind = kind_of_outcomes(cells);
    const bool named = announces_outcomes(heading) || hints_at_outcomes(heading);
    const std::string label = table_.column_label(column);
    const std::string options =
        fmt::format("add {} if its 1 or yes marks a specimen that broke, {} if it marks one that "
                    "did not, or {} if it is neither",
                    advice("failed", column), advice("censored", column), advice("ignore", column));
    if (kind == OutcomeCells::words || (kind == OutcomeCells::letters && named)) {
      take_outcomes(column, Polarity::unknown);
    } else if (announces_outcomes(heading) || kind == OutcomeCells::letters ||
               (kind == OutcomeCells::flags && named)) {
      throw InputError(
          {table_.where().file},
          fmt::format("column {} may say which specimens broke, but not which way round; {}", label,
                      options));
    } else if (kind == OutcomeCells::flags) {
      settings_.log->warn(fmt::format("{}: column {} holds only two values, and is not used; {}",
                                      table_.where().file, label, options));
    } else if (const auto note = std::ranges::find_if(cells, tells_of_survival);
               note != cells.end()) {
      throw InputError(sheet_.where(static_cast<std::size_t>(note - cells.begin())),
                       fmt::format("column {} holds {}, so this may be a run-out; add a column "
                                   "\"censored\" with 1 for run-outs and 0 for the rest, and {}",
                                   label, in_quotes(*note), advice("ignore", column)));
    }
  }

  /// Specimens' own numbers are all different.
  void refuse_if_counts(std::size_t column, bool varies) const {
    const std::vector<std::string>& cells = sheet_.column(column);
    const bool whole = std::ranges::all_of(
        cells, [](const std::string& cell) { return parse_count(cell).has_value(); });
    const bool repeats = std::set(cells.begin(), cells.end()).size() < cells.size();
    if (whole && varies && (repeats || column > 0)) {
      throw InputError({table_.where().file},
                       fmt::format("column {} may be how many specimens each row stands for; add "
                                   "{} if it is, or {} if not",
                                   table_.column_label(column), advice("count", column),
                                   advice("ignore", column)));
    }
  }

  void take_outcomes(std::size_t column, Polarity polarity) {
    const std::vector<std::string>& cells = sheet_.column(column);
    const std::vector<std::optional<bool>> found = censored_by(cells, polarity);
    const std::string label = table_.column_label(column);
    for (std::size_t row = 0; row < cells.size(); ++row) {
      if (!found[row]) {
        throw InputError(
            sheet_.where(row),
            fmt::format("column {} holds {}; write {}, or F for broken and S for not; or add {}",
                        label, in_quotes(cells[row]),
                        polarity == Polarity::marks_failed ? "1 for broken and 0 for censored"
                                                           : "1 for censored and 0 for broken",
                        advice("ignore", column)));
      }
      if (censored_[row] && censored_[row] != found[row]) {
        throw InputError(sheet_.where(row),
                         fmt::format("column {} and an earlier one disagree on whether this "
                                     "specimen broke; correct one of them",
                                     label));
      }
      censored_[row] = found[row];
    }
    const bool flags = kind_of_outcomes(cells) == OutcomeCells::flags;
    table_.account().use(column,
                         label + (!flags                               ? " as outcomes"
                                  : polarity == Polarity::marks_failed ? " marking failures"
                                                                       : " marking run-outs"));
  }

  void take_counts(std::size_t column) {
    for (std::size_t row = 0; row < sheet_.rows(); ++row) {
      const double count = sheet_.number(row, column);
      if (count < 0 || count > Columns::most_rows || count != std::floor(count)) {
        throw InputError(
            sheet_.where(row),
            fmt::format(
                "column {} holds {}; write a whole number of specimens up to 4,000,000, or add {}",
                table_.column_label(column), count, advice("ignore", column)));
      }
      counts_[row] = static_cast<std::uint64_t>(count);
    }
    table_.account().use(column, table_.column_label(column) + " as counts");
  }

  const Settings& settings_;
  const Setting& source_;
  TableReader& table_;
  const SpecimenSheet& sheet_;
  std::vector<std::optional<bool>> censored_;
  std::vector<std::uint64_t> counts_;
};

double positive_number(const TableReader& table, const SpecimenSheet& sheet, std::size_t row,
                       const MeasuredColumn& measured) {
  const double value = measured.unit.to_si(sheet.number(row, measured.column));
  if (!(value >= bounds::positive.low && value <= bounds::positive.high)) {
    throw InputError(sheet.where(row), fmt::format("column {} holds {}; write a value that is {}",
                                                   table.column_label(measured.column),
                                                   in_quotes(sheet.column(measured.column)[row]),
                                                   bounds::positive.words));
  }
  return value;
}

/// A condition of `where` on the origin picks a population. The others did not break from it, so
/// they are censored, not dropped.
std::optional<std::string> wanted_origin(const TableReader& table, const Setting& source,
                                         std::optional<std::size_t> origin) {
  const Setting* condition =
      origin ? RowFilter(table, source.find("where")).condition_on(*origin) : nullptr;
  return condition != nullptr ? std::optional(lower_case(condition->spelling)) : std::nullopt;
}

} // namespace

std::vector<std::string> specimen_keys() {
  std::vector<std::string> keys = table_keys({});
  keys.insert(keys.end(), {"censored", "failed", "count", "ignore", "summaries"});
  return keys;
}

std::vector<Specimen> read_specimens(const Settings& settings, const Setting& source,
                                     TableReader& table, const SpecimenRequest& request) {
  if (const Setting* ignored = source.find("ignore")) {
    for (const Setting* name : ignored->each()) {
      const std::size_t column = stated_column(table, name).value_or(0);
      table.account().use(column, table.column_label(column) + " ignored");
    }
  }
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
  const SpecimenSheet sheet(settings, source, table, columns, origin);
  const SideColumns sides(settings, source, table, sheet);

  std::vector<Specimen> specimens;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    for (const MeasuredColumn& measured : request.values) {
      const std::string& cell = sheet.column(measured.column)[row];
      if (columns.size() > 1 && (cell.empty() || cell == "-")) {
        table.account().set_aside("an empty cell only", sheet.where(row).line);
        continue;
      }
      const bool run_out = run_out_value(cell).has_value();
      Specimen specimen{positive_number(table, sheet, row, measured),
                        request.condition ? positive_number(table, sheet, row, *request.condition)
                                          : 0,
                        sides.censored(row).value_or(run_out),
                        origin ? sheet.column(*origin)[row] : "", sheet.where(row).line};
      if (run_out && !specimen.censored) {
        throw InputError(
            sheet.where(row),
            in_quotes(cell) +
                " is a run-out, but another column says that it broke; correct one of the two");
      }
      if (specimen.censored && !request.takes_censoring) {
        throw InputError(sheet.where(row),
                         "this specimen is censored, and here only measured values can be used; "
                         "remove the row, knowing that this lowers the result");
      }
      if (population) {
        specimen.censored = specimen.censored || lower_case(specimen.origin) != *population;
        specimen.origin.clear();
      }
      if (specimens.size() + sides.count(row) > Columns::most_rows) {
        throw InputError(sheet.where(row), "past the limit of 4,000,000 specimens; export fewer");
      }
      specimens.insert(specimens.end(), sides.count(row), specimen);
    }
  }
  if (specimens.empty()) {
    throw InputError({table.where().file},
                     "no specimen is left; check the column, and the values in " +
                         key_advice(source, "where", "..."));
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
