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

/// The column that says which value of a varied key a row is for.
class AxisColumn {
public:
  /// Its heading is the key. A unit may follow in brackets; with none, it is that of the sweep.
  AxisColumn(TableReader& table, const SweepAxis& axis) : table_(table), axis_(axis) {
    const std::vector<ColumnHeading>& columns = table.layout().columns;
    const auto key_of = [](const ColumnHeading& heading) {
      return trimmed(std::string_view(heading.name).substr(0, heading.name.find_first_of("[(")));
    };
    const auto found = std::ranges::find(columns, axis.key, key_of);
    if (found == columns.end()) {
      throw InputError({table.where().file},
                       fmt::format("it has no column {}; in a sweep, give each varied key a column "
                                   "of that name, with the value that each row is for",
                                   in_quotes(axis.key)));
    }
    column_ = static_cast<std::size_t>(found - columns.begin());
    if (const std::optional<Unit> swept = parse_unit(axis.unit); swept && !axis.unit.empty()) {
      swept_unit_ = own_unit_ = *swept;
      const ColumnRequest request{axis.key, {swept->dimension, "the key", axis.unit, axis.unit}};
      if (found->name != axis.key || !found->unit.empty()) {
        own_unit_ = column_unit(table, column_, request, nullptr, "unit");
      }
    }
    table.account().use(column_, "the point from column " + table.column_label(column_));
  }

  /// A cell may repeat the value as it was written, or give its number alone, to six digits.
  [[nodiscard]] std::size_t place() const {
    constexpr double rounding = 1e-5;
    const std::string_view cell = table_.text(column_);
    const auto same = std::ranges::find(axis_.values, cell);
    if (same != axis_.values.end()) {
      return static_cast<std::size_t>(same - axis_.values.begin());
    }
    if (const std::optional<NumberAndUnit> written = split_number(cell);
        written && !axis_.numbers.empty()) {
      const double value = !axis_.unit.empty() && written->unit == axis_.unit
                               ? swept_unit_.to_si(written->number)
                               : own_unit_.to_si(table_.number(column_));
      const auto distance = [&](double number) {
        return std::abs(swept_unit_.to_si(number) - value);
      };
      const auto nearest = std::ranges::min_element(axis_.numbers, {}, distance);
      if (distance(*nearest) <= rounding * std::abs(value)) {
        return static_cast<std::size_t>(nearest - axis_.numbers.begin());
      }
    }
    throw InputError(table_.where(), fmt::format("the sweep has no point with {} = {}; give --vary "
                                                 "that value, or remove the row",
                                                 axis_.key, in_quotes(cell)));
  }

private:
  const TableReader& table_;
  const SweepAxis& axis_;
  std::size_t column_ = 0;
  Unit own_unit_, swept_unit_;
};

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
  std::vector<AxisColumn> axis_columns;
  axis_columns.reserve(axes.size());
  for (const SweepAxis& axis : axes) {
    axis_columns.emplace_back(table, axis);
  }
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
    for (const AxisColumn& column : axis_columns) {
      row.point.push_back(column.place());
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
