#include "fissura/input/columns.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "side_columns.hpp"
#include "table_layout.hpp"

namespace fissura {
namespace {

template <class Item>
void keep_rows(std::vector<Item>& column, const std::vector<std::size_t>& rows) {
  if (column.empty()) {
    return;
  }
  std::vector<Item> kept;
  kept.reserve(rows.size());
  for (const std::size_t row : rows) {
    kept.push_back(column[row]);
  }
  column = std::move(kept);
}

void keep_rows(Columns& columns, const std::vector<std::size_t>& rows) {
  for (std::vector<double>& column : columns.values) {
    keep_rows(column, rows);
  }
  keep_rows(columns.lines, rows);
}

/// Counting lines is much faster than reading them, so an oversized table is refused at once.
void refuse_too_many_rows(const std::filesystem::path& file) {
  std::error_code error;
  const std::uintmax_t bytes = std::filesystem::file_size(file, error);
  if (error || bytes < 2 * Columns::most_rows) {
    return;
  }
  const std::unique_ptr<std::istream> stream = open_input(file);
  std::string chunk(1 << 16, '\0');
  std::size_t lines = 0;
  while (bytes <= (1U << 30) && lines <= Columns::most_rows &&
         stream->read(chunk.data(), static_cast<std::streamsize>(chunk.size()))) {
    lines += static_cast<std::size_t>(std::ranges::count(chunk, '\n'));
  }
  if (bytes > (1U << 30) || lines > Columns::most_rows) {
    throw InputError({file.string()},
                     "past the limit of 4,000,000 rows or 1 GB; export fewer rows");
  }
}

struct WantedColumn {
  std::size_t request, column;
  Unit unit;
};

std::vector<WantedColumn> take_columns(const Setting& source, TableReader& table,
                                       const std::vector<ColumnRequest>& requests) {
  std::vector<WantedColumn> wanted;
  for (std::size_t index = 0; index < requests.size(); ++index) {
    const Setting* chosen = source.find(requests[index].key);
    const bool alone =
        requests.size() == 1 && table.layout().columns.size() == 1 && chosen == nullptr;
    const std::optional<std::size_t> column =
        alone ? 0 : find_column(table, requests[index], chosen);
    if (column && std::ranges::find(wanted, *column, &WantedColumn::column) != wanted.end()) {
      source.fail("column " + table.column_label(*column) +
                  " is chosen twice; give each key its own");
    }
    if (column) {
      wanted.push_back({index, *column, {}});
    }
  }
  for (WantedColumn& each : wanted) {
    each.unit = take_column(table, each.column, requests[each.request], source);
  }
  return wanted;
}

Unit unit_of_list(const Setting& source, const ColumnRequest& request) {
  if (request.measure.dimension == Dimension{}) {
    return {};
  }
  const bool relative = request.is_crack_length && source.has("width");
  Unit unit = relative ? Unit{source.one_of({"length_unit", "width"})
                                  .quantity(measures::length, bounds::positive)}
                       : source.unit_of(request.key + "_unit", request.measure);
  unit.size *= request.is_crack_length ? source.number("length_factor", bounds::positive, 1) : 1;
  return unit;
}

bool rows_differ(const Columns& columns, std::size_t one, std::size_t other) {
  return std::ranges::any_of(columns.values, [&](const std::vector<double>& column) {
    return !column.empty() && column[one] != column[other];
  });
}

} // namespace

void Columns::sort() {
  std::vector<std::size_t> rows(lines.size());
  std::iota(rows.begin(), rows.end(), 0);
  const auto before = [this](std::size_t one, std::size_t other) {
    for (const std::vector<double>& column : values) {
      if (!column.empty() && column[one] != column[other]) {
        return column[one] < column[other];
      }
    }
    return one < other;
  };
  if (!std::ranges::is_sorted(rows, before)) {
    std::ranges::sort(rows, before);
    keep_rows(*this, rows);
  }
}

void Columns::make_function(const std::string& noun) {
  sort();
  std::vector<std::size_t> rows{0};
  for (std::size_t row = 1; row < lines.size(); ++row) {
    if (values[0][row] != values[0][row - 1]) {
      rows.push_back(row);
    } else if (rows_differ(*this, row, row - 1)) {
      const auto [earlier, later] = std::minmax(lines[row], lines[row - 1]);
      throw InputError(
          {file, later},
          fmt::format("this {} is repeated from line {} with a different value; pick one "
                      "curve with where = {{ COLUMN = VALUE }}, or remove a row",
                      noun, earlier));
    }
  }
  if (rows.size() < 2) {
    throw InputError(where(0), "the table has only one " + noun + "; give at least two rows");
  }
  keep_rows(*this, rows);
}

void Columns::make_function_with_jumps(const std::string& noun) {
  const std::vector<double>& places = values[0];
  std::vector<std::size_t> order(lines.size());
  std::iota(order.begin(), order.end(), 0);
  if (std::ranges::is_sorted(places, std::greater())) {
    std::ranges::reverse(order);
  } else if (!std::ranges::is_sorted(places)) {
    try {
      make_function(noun);
    } catch (const InputError& error) {
      throw InputError(std::string(error.what()) + ". For a jump, put the rows in order");
    }
    return;
  }
  std::vector<std::size_t> rows;
  for (const std::size_t row : order) {
    if (rows.empty() || places[row] != places[rows.back()]) {
      rows.push_back(row);
      continue;
    }
    if (!rows_differ(*this, row, rows.back())) {
      continue;
    }
    // A jump at either end has no other side. It is how several curves look when sorted together.
    const bool is_at_end = places[row] == places.front() || places[row] == places.back();
    if (is_at_end || places[rows[rows.size() - 2]] == places[row]) {
      throw InputError(where(row),
                       fmt::format("this {} is repeated from line {} with a different value, and a "
                                   "jump is two rows inside the table; pick one curve with where = "
                                   "{{ COLUMN = VALUE }}, or remove a row",
                                   noun, lines[rows.back()]));
    }
    rows.push_back(row);
  }
  if (rows.size() < 2) {
    throw InputError(where(0), "the table has only one " + noun + "; give at least two rows");
  }
  keep_rows(*this, rows);
}

std::vector<std::string> table_keys(const std::vector<ColumnRequest>& requests) {
  std::vector<std::string> keys{"file", "where", "decimal", "sheet", "encoding", "ignore"};
  for (const ColumnRequest& request : requests) {
    keys.push_back(request.key);
    keys.push_back(request.key + "_unit");
    if (request.is_crack_length) {
      keys.insert(keys.end(), {"length_factor", "width"});
    }
  }
  return keys;
}

bool lists_values(const Setting& source, const ColumnRequest& request) {
  const Setting* leading = source.find(request.key);
  return leading != nullptr && leading->kind == Setting::Kind::list && !source.has("file");
}

Columns listed_columns(const Setting& source, const std::vector<ColumnRequest>& requests) {
  Columns columns{std::vector<std::vector<double>>(requests.size()), {}, source.where.file};
  for (std::size_t index = 0; index < requests.size(); ++index) {
    const ColumnRequest& request = requests[index];
    if (!request.required && !source.has(request.key)) {
      continue;
    }
    const Setting& list = source.need(request.key, "[1, 2, 3]");
    const Unit unit = unit_of_list(source, request);
    if (list.items.empty() || (index > 0 && list.items.size() != columns.lines.size())) {
      list.fail("write a list with one number for each row");
    }
    for (const Setting& item : list.items) {
      const double value = unit.to_si(item.quantity(measures::none, bounds::any));
      if (value < request.range.low || value > request.range.high) {
        item.fail("out of range; write a value that is " + std::string(request.range.words));
      }
      columns.values[index].push_back(value);
      columns.lines.resize(std::max(columns.lines.size(), columns.values[index].size()),
                           item.where.line);
    }
  }
  return columns;
}

Columns read_table_columns(const Settings& settings, const Setting& source, TableReader& table,
                           const std::vector<ColumnRequest>& requests) {
  refuse_too_many_rows(table.where().file);
  const std::vector<WantedColumn> wanted = take_columns(source, table, requests);
  const RowFilter filter(table, source.find("where"));
  filter.declare(table);
  ignore_columns(table, source);
  std::optional<SameConditions> conditions;
  if (std::ranges::any_of(requests, &ColumnRequest::at_one_temperature)) {
    conditions.emplace(table, SameConditions::Loads::may_differ);
  }
  Columns columns{std::vector<std::vector<double>>(requests.size()), {}, table.where().file};
  std::optional<Location> first_empty; // Curves side by side need not be equally long.
  while (table.next_row()) {
    if (!filter.accepts(table)) {
      table.set_aside(RowFilter::reason);
      continue;
    }
    if (std::ranges::all_of(
            wanted, [&](const WantedColumn& each) { return table.text(each.column).empty(); })) {
      first_empty = first_empty.value_or(table.where());
      table.set_aside(past_the_end);
      continue;
    }
    if (first_empty) {
      throw InputError(*first_empty,
                       fmt::format("column {} is empty in this row; fill the gap or remove the row",
                                   table.column_label(wanted[0].column)));
    }
    if (columns.lines.size() == Columns::most_rows) {
      throw InputError(table.where(), "past the limit of 4,000,000 rows; export fewer");
    }
    for (const WantedColumn& each : wanted) {
      const double value = each.unit.to_si(table.number(each.column));
      const Bounds& range = requests[each.request].range;
      if (!range.hold(value)) {
        throw InputError(table.where(),
                         fmt::format("column {} holds {}; write a value that is {}",
                                     table.column_label(each.column),
                                     in_quotes(table.text(each.column)), range.words));
      }
      columns.values[each.request].push_back(value);
    }
    columns.lines.push_back(table.line_number());
    if (conditions) {
      conditions->add([&](std::size_t column) { return table.text(column); });
    }
  }
  if (columns.lines.empty()) {
    source.fail("no row of " + columns.file + " is left; check the values in where");
  }
  if (conditions) {
    conditions->check(source, table);
  }
  close_table(settings, table, columns.lines.size());
  return columns;
}

Columns read_columns(const Settings& settings, const Setting& source,
                     const std::vector<ColumnRequest>& requests) {
  if (lists_values(source, requests[0])) {
    return listed_columns(source, requests);
  }
  TableReader table = open_table(settings, source);
  return read_table_columns(settings, source, table, requests);
}

} // namespace fissura
