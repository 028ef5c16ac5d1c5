#include <algorithm>
#include <cmath>
#include <tuple>

#include <fmt/core.h>

#include "fissura/analysis/formula_tables.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/input/columns.hpp"

namespace fissura {
namespace {

/// An approximation may stray a little outside a probability's range, but a per cent goes further.
constexpr Bounds formula_reaches{-1, 2, "a probability; for per cent, write [%] in the heading"};

ColumnRequest formula_length_column() {
  ColumnRequest length = length_column();
  length.is_crack_length = false;
  length.usual_names.insert(length.usual_names.end(), {"edge", "edges"});
  return length;
}

/// A column of numbers, in SI if it has a unit.
class NumberColumn {
public:
  NumberColumn(TableReader& table, const Setting& source, const ColumnRequest& request)
      : table_(table), range_(request.range),
        column_(find_column(table, request, source.find(request.key)).value_or(0)),
        has_unit_(
            request.measure.dimension == Dimension{} ||
            !unit_words(table, column_, request, source.find(request.key + "_unit")).empty()) {
    if (has_unit_) {
      unit_ = take_column(table, column_, request, source);
    } else {
      table.account().use(column_, fmt::format("{} from column {} in {}", request.key,
                                               table.column_label(column_),
                                               request.key == "time" ? "s" : "m"));
    }
  }

  [[nodiscard]] bool has_unit() const { return has_unit_; }
  /// Whether the cell is one of these words, which stand between spaces.
  [[nodiscard]] bool says(std::string_view words) const {
    return is_among(lower_case(table_.text(column_)), words);
  }
  [[nodiscard]] bool is_empty() const { return table_.text(column_).empty(); }

  [[nodiscard]] double number() const {
    const double value = unit_.to_si(table_.number(column_));
    if (!range_.hold(value)) {
      throw InputError(table_.where(), fmt::format("column {} holds {}; write a value that is {}",
                                                   table_.column_label(column_),
                                                   in_quotes(table_.text(column_)), range_.words));
    }
    return value;
  }

private:
  const TableReader& table_;
  Bounds range_;
  std::size_t column_;
  bool has_unit_;
  Unit unit_;
};

std::size_t column_of_axis(TableReader& table, const SweepAxis& axis) {
  const std::vector<ColumnHeading>& columns = table.layout().columns;
  const auto found = std::ranges::find(columns, axis.key, &ColumnHeading::name);
  if (found == columns.end()) {
    throw InputError({table.where().file},
                     fmt::format("it has no column {}; in a sweep, give each varied key a column "
                                 "of that name, with the value that each row is for",
                                 in_quotes(axis.key)));
  }
  const auto column = static_cast<std::size_t>(found - columns.begin());
  table.account().use(column, "the point from column " + table.column_label(column));
  return column;
}

/// A cell may repeat the value as it was written, or give its number alone, rounded to six digits.
std::size_t place_on_axis(const TableReader& table, std::size_t column, const SweepAxis& axis) {
  constexpr double rounding = 1e-5;
  const std::string_view cell = table.text(column);
  if (const auto same = std::ranges::find(axis.values, cell); same != axis.values.end()) {
    return static_cast<std::size_t>(same - axis.values.begin());
  }
  std::optional<NumberAndUnit> own = split_number(cell);
  if (own && own->unit != axis.unit) {
    own->number = table.number(column);
  }
  if (own && !axis.numbers.empty()) {
    const auto nearest = std::ranges::min_element(
        axis.numbers, {}, [&](double number) { return std::abs(number - own->number); });
    if (std::abs(*nearest - own->number) <= rounding * std::abs(*nearest)) {
      return static_cast<std::size_t>(nearest - axis.numbers.begin());
    }
  }
  throw InputError(table.where(), fmt::format("the sweep has no point with {} = {}; give --vary "
                                              "that value, or remove the row",
                                              axis.key, in_quotes(cell)));
}

auto place_of(const FormulaTable::Row& row) {
  return std::tie(row.point, row.crack, row.time, row.length);
}

void sort_and_check_repeats(FormulaTable& formula) {
  std::vector<FormulaTable::Row>& rows = formula.rows;
  std::ranges::stable_sort(rows, {}, place_of);
  for (std::size_t row = 1; row < rows.size(); ++row) {
    if (place_of(rows[row]) == place_of(rows[row - 1]) && rows[row].reach != rows[row - 1].reach) {
      throw InputError({formula.file, rows[row].line},
                       fmt::format("this time and length are repeated from line {} with another "
                                   "reach; name the cracks in a column `crack`, write more digits, "
                                   "or remove a row",
                                   rows[row - 1].line));
    }
  }
}

} // namespace

FormulaTable read_formula_table(const Settings& settings, const Setting& source,
                                const std::vector<SweepAxis>& axes) {
  const ColumnRequest time{"time", measures::time, {"time", "t", "temps"}, bounds::not_negative};
  const ColumnRequest length = formula_length_column();
  const ColumnRequest reach{
      "reach", measures::none, {"reach", "reachprobability", "probability"}, formula_reaches};
  const ColumnRequest crack{"crack", measures::none, {"crack", "crackname"}, bounds::any, false};
  if (source.kind == Setting::Kind::table) {
    source.allow({"file", "where", "decimal", "sheet", "encoding", "time", "time_unit", "length",
                  "length_unit", "reach", "reach_unit", "crack"});
  }
  TableReader table = open_table(settings, source);
  const NumberColumn times(table, source, time);
  const NumberColumn lengths(table, source, length);
  const NumberColumn reaches(table, source, reach);
  const std::optional<std::size_t> names = find_column(table, crack, source.find("crack"));
  if (names) {
    table.account().use(*names, "crack from column " + table.column_label(*names));
  }
  std::vector<std::size_t> axis_columns(axes.size());
  std::ranges::transform(axes, axis_columns.begin(),
                         [&](const SweepAxis& axis) { return column_of_axis(table, axis); });
  const RowFilter filter(table, source.find("where"));
  filter.declare(table);

  FormulaTable formula{table.where().file, {},          names.has_value(), times.has_unit(),
                       lengths.has_unit(), settings.log};
  while (table.next_row()) {
    check_in();
    if (!filter.accepts(table)) {
      table.set_aside(RowFilter::reason);
      continue;
    }
    if (reaches.is_empty() || reaches.says(" nan ")) {
      table.set_aside("with no reach");
      continue;
    }
    FormulaTable::Row& row = formula.rows.emplace_back();
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
      row.point.push_back(place_on_axis(table, axis_columns[axis], axes[axis]));
    }
    row.crack = names ? table.text(*names) : "";
    row.time = times.says(" inf +inf infinity ∞ endurance ") ? infinity : times.number();
    row.length = lengths.number();
    row.reach = reaches.number();
    row.line = table.line_number();
  }
  if (formula.rows.empty()) {
    throw InputError({formula.file}, "no row has a reach; give at least one");
  }
  close_table(settings, table, formula.rows.size());
  sort_and_check_repeats(formula);
  return formula;
}

} // namespace fissura
