#include "bracket_ends.hpp"

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/tables/heading.hpp"
#include "fissura/input/tables/side_columns.hpp"
#include "fissura/input/tables/table_layout.hpp"
#include "stated_column.hpp"

namespace fissura {
namespace {

bool units_differ(const TableReader& table, std::size_t one, std::size_t other) {
  const auto unit_of = [&](std::size_t column) -> std::optional<Unit> {
    const ColumnHeading& heading = table.layout().columns[column];
    for (const Measure& measure : {measures::stress, measures::time, measures::intensity}) {
      if (const std::optional<Unit> unit = heading_unit(heading, measure)) {
        return unit;
      }
    }
    return parse_unit(split_heading(heading, measures::none).unit);
  };
  const std::optional<Unit> first = unit_of(one);
  const std::optional<Unit> second = unit_of(other);
  return first && second &&
         (first->dimension != second->dimension || std::abs(first->size / second->size - 1) > 1e-9);
}

/// Without its unit, however that is written.
std::string end_heading(const TableReader& table, std::size_t column) {
  const ColumnHeading& heading = table.layout().columns[column];
  return heading_key(heading,
                     heading_unit(heading, measures::time) ? measures::time : measures::stress);
}

/// Whether `lower` is never above `upper`, and sometimes below it.
bool are_in_order(const TableReader& table, const SpecimenSheet& sheet, std::size_t lower,
                  std::size_t upper) {
  bool is_below = false;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    if (is_open_end(sheet.column(lower)[row]) || is_open_end(sheet.column(upper)[row])) {
      continue;
    }
    const std::optional<double> low = sheet.plain_value(row, lower);
    const std::optional<double> high = sheet.plain_value(row, upper);
    if (!low || !high || *low > *high) {
      return false;
    }
    is_below = is_below || *low < *high;
  }
  return is_below && !units_differ(table, lower, upper);
}

/// One value throughout is a limit or a dimension, and 0 and 1 are marks.
bool may_hold_ends(const std::vector<std::string>& cells) {
  std::set<std::string> codes = codes_in(cells);
  const bool varies = codes.size() > 1;
  std::erase_if(codes,
                [](const std::string& code) { return is_gap(code) || code == "0" || code == "1"; });
  return varies && !codes.empty();
}

} // namespace

bool is_open_end(const std::string& cell) {
  return (is_gap(cell) && !is_spreadsheet_error(cell)) ||
         is_among(lower_case(cell), " * ∞ +inf infinity ");
}

std::optional<std::size_t> lower_end_column(const Setting& source, TableReader& table,
                                            std::size_t values) {
  const Setting* stated = source.find("lower");
  if (stated == nullptr) {
    return std::nullopt;
  }
  const std::size_t column = find_column(table, {}, stated).value_or(0);
  if (column == values) {
    stated->fail("this is the column of values too; choose for those the one at which specimens "
                 "were found broken");
  }
  if (units_differ(table, column, values)) {
    stated->fail(fmt::format("columns {} and {} are in different units; write both in one",
                             table.column_label(column), table.column_label(values)));
  }
  table.account().use(column, table.column_label(column) + " as the last value survived");
  return column;
}

void refuse_unnamed_ends(const Setting& source, const TableReader& table,
                         const SpecimenSheet& sheet, const SpecimenRequest& request) {
  const std::size_t values = request.values[0].column;
  const bool values_may_be_lower = may_head_lower_end(end_heading(table, values));
  for (std::size_t column = 0; column < table.layout().columns.size(); ++column) {
    if (table.account().uses(column)) {
      continue;
    }
    const std::string heading = end_heading(table, column);
    const bool is_lower = may_head_lower_end(heading) && are_in_order(table, sheet, column, values);
    const bool is_upper =
        (heads_upper_end(heading) || (values_may_be_lower && may_head_upper_end(heading))) &&
        are_in_order(table, sheet, values, column);
    if (!(is_lower || is_upper) || !may_hold_ends(sheet.column(column))) {
      continue;
    }
    std::string remedy = "only fit weibull can use such tests. Add";
    if (request.takes_brackets && is_lower) {
      remedy = fmt::format("add {} if so, or", column_advice(source, table, "lower", column));
    } else if (request.takes_brackets) {
      remedy = fmt::format("if so, take the values from the second and add {}; or add",
                           column_advice(source, table, "lower", values));
    }
    throw InputError({table.where().file},
                     fmt::format("specimens may have broken anywhere between columns {} and {}; {} "
                                 "{} if their values were measured",
                                 table.column_label(is_lower ? column : values),
                                 table.column_label(is_lower ? values : column), remedy,
                                 column_advice(source, table, "ignore", column)));
  }
}

LowerEnds::LowerEnds(const SpecimenSheet& sheet, const MeasuredColumn& values, std::size_t lower)
    : sheet_(sheet), values_(values), lower_(lower) {
  bool has_zero = false;
  bool has_open_top = false;
  bool has_both_ends = false;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::optional<double> low = sheet.plain_value(row, lower);
    const bool is_open = is_open_end(sheet.column(values.column)[row]);
    has_zero = has_zero || low == 0;
    has_open_top = has_open_top || is_open;
    has_both_ends = has_both_ends || (low && !is_open);
  }
  empty_is_open_ = has_open_top && has_both_ends && !has_zero;
}

void LowerEnds::apply(std::size_t row, Fate fate, Specimen& specimen) const {
  const std::string& cell = sheet_.column(lower_)[row];
  if (is_open_end(cell)) {
    if (fate == Fate::survived || fate == Fate::measured) {
      return;
    }
    if (fate == Fate::between ||
        (fate == Fate::unsaid && !empty_is_open_ && lower_case(cell) != "-inf")) {
      throw InputError(sheet_.where(row),
                       "the last value that this specimen survived is missing; write it, or 0 if "
                       "there was none, or its own value if it was seen to break");
    }
    specimen.survived = 0;
    return;
  }
  const double lower = values_.unit.to_si(sheet_.number(row, lower_));
  if (lower < 0 || lower > specimen.value) {
    throw InputError(
        sheet_.where(row),
        fmt::format("the last value survived, {}, is not from 0 to the specimen's own; "
                    "correct it, or swap the two columns",
                    in_quotes(cell)));
  }
  if (lower == specimen.value) {
    if (fate == Fate::between) {
      throw InputError(sheet_.where(row), "this specimen broke between two values, but they are "
                                          "equal; correct one of them");
    }
    return;
  }
  if (fate != Fate::survived) {
    specimen.survived = lower;
  } else if (lower > 0) {
    throw InputError(sheet_.where(row),
                     "this specimen is a run-out, but its last value survived is below its own; "
                     "make them equal, or mark it as broken if it broke between them");
  }
}

} // namespace fissura
