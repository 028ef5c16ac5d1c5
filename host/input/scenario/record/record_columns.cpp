#include "record_columns.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/tables/heading.hpp"
#include "fissura/input/tables/side_columns.hpp"
#include "fissura/input/tables/table_layout.hpp"
#include "fissura/model/ranges.hpp"

namespace fissura {
namespace {

using ColumnList = std::vector<std::size_t>;

Location header_of(const TableReader& table) {
  return {table.where().file, table.layout().header_lines[0]};
}

ColumnList without_used(const TableReader& table, ColumnList columns) {
  std::erase_if(columns, [&](std::size_t column) { return table.account().uses(column); });
  return columns;
}

template <class Test> ColumnList unused_with_shape(const TableReader& table, Test&& test) {
  ColumnList columns;
  for (std::size_t column = 0; column < table.layout().columns.size(); ++column) {
    if (test(shape_of_column(table.layout(), column))) {
      columns.push_back(column);
    }
  }
  return without_used(table, columns);
}

ColumnList unused_named(const TableReader& table, const Measure& measure,
                        std::vector<std::string> names) {
  return without_used(table, usual_columns(table, {"", measure, std::move(names)}));
}

/// The column that `key` names, or else the one in the first of these lists that has any.
std::optional<std::size_t> choose_column(const Setting& source, const TableReader& table,
                                         const ColumnRequest& request,
                                         const std::vector<ColumnList>& lists,
                                         const std::vector<RecordLoad>& added = {}) {
  if (const Setting* chosen = source.find(request.key)) {
    const std::size_t column = find_column(table, request, chosen).value_or(0);
    const bool is_shared =
        std::ranges::any_of(added, [&](const RecordLoad& load) { return load.column == column; });
    if (table.account().uses(column) && !is_shared) {
      chosen->fail("another key has column " + table.column_label(column) + "; give each its own");
    }
    return column;
  }
  const auto found = std::ranges::find_if(lists, [](const auto& list) { return !list.empty(); });
  if (found == lists.end()) {
    return find_column(table, request, nullptr); // With no usual names, it says what is there.
  }
  if (found->size() > 1) {
    std::vector<std::string> labels;
    for (const std::size_t column : *found) {
      labels.push_back(table.column_label(column));
    }
    throw InputError(header_of(table),
                     fmt::format("the {} column could be any of {}; choose one, as with {}",
                                 request.key, join(labels),
                                 column_advice(source, table, request.key, found->front())));
  }
  return found->front();
}

/// A main load that has one factor through the record, and so no keys of a column.
RecordLoad constant_main_load(const Setting& source, TableReader& table, double factor) {
  for (const char* key : {"reference", "factor_unit", "negative"}) {
    if (const Setting* idle = source.find(key)) {
      idle->fail("this is for the main load's column, and there is none; remove it, or give it to "
                 "an added load, in its table in factors");
    }
  }
  table.account().note(fmt::format("the main factor is {} throughout", factor));
  return {.constant = factor};
}

/// For a record with `factors`, in which no column looks like the main load. That has 1, as in a
/// step, unless a column is left that may be it.
void require_no_column_left(const Setting& source, const TableReader& table) {
  const ColumnList temperatures = unused_temperatures(table);
  for (const std::size_t column : unused_with_shape(table, [](char) { return true; })) {
    if (std::ranges::count(temperatures, column) == 0) {
      throw InputError(header_of(table),
                       fmt::format("no column is known to be the main load; name it, as with {}, "
                                   "or add factor = {{ constant = 1 }} if it does not change",
                                   column_advice(source, table, "factor", column)));
    }
  }
}

/// A column of the added loads is never guessed to be the part's temperature, though it may be.
void warn_of_idle_temperatures(const Setting& source, TableReader& table,
                               const std::vector<RecordLoad>& added) {
  for (const RecordLoad& load : added) {
    if (load.column && load.reads_temperatures) {
      table.account().warn(
          header_of(table),
          fmt::format("column {} gives a factor, but does not change the speed of growth; add {} "
                      "if it is the part's temperature too",
                      table.column_label(*load.column),
                      column_advice(source, table, "temperature", *load.column)));
    }
  }
}

} // namespace

void refuse_idle_load_columns(const Setting& source, const TableReader& table,
                              const std::vector<RecordLoad>& added, const RecordTerms& terms) {
  const auto is_taken_by_key = [&](std::size_t column) {
    return std::ranges::any_of(std::array{"time", "duration", "factor", "temperature"},
                               [&](const char* key) {
                                 const Setting* chosen = source.find(key);
                                 return chosen != nullptr && chosen->kind != Setting::Kind::table &&
                                        find_column(table, {key}, chosen) == column;
                               });
  };
  for (const std::string& load : terms.added_loads) {
    if (std::ranges::count(added, load, &RecordLoad::name) > 0) {
      continue;
    }
    for (const std::size_t column : unused_with_shape(table, [](char) { return true; })) {
      if (heading_key(table.layout().columns[column]) == name_key(load) &&
          !is_taken_by_key(column)) {
        throw InputError(
            header_of(table),
            fmt::format("column {} is named like an added load, but is not given to it; add "
                        "factors = {{ {} = {{ column = {} }} }}, or else {}",
                        table.column_label(column), in_quotes(load), column + 1,
                        column_advice(source, table, "ignore", column)));
      }
    }
  }
}

TimeColumns find_time_columns(const Setting& source, TableReader& table) {
  const ColumnList dates = unused_with_shape(table, is_dated);
  const ColumnList clocks =
      unused_with_shape(table, [](char shape) { return shape == shapes::clock; });
  const ColumnList durations =
      unused_named(table, measures::time, {"duration", "hold", "holdtime", "duree", "dauer"});
  const bool days_alone =
      dates.size() == 1 && shape_of_column(table.layout(), dates[0]) == shapes::date;
  const std::vector<ColumnList> times{
      unused_named(table, measures::time, {"time", "elapsedtime", "temps", "zeit"}),
      days_alone && clocks != durations ? clocks : ColumnList{}, dates,
      unused_named(table, measures::time,
                   {"elapsed", "testtime", "totaltime", "runningtime", "runtime", "timestamp"}),
      durations.empty() ? clocks : ColumnList{}};
  const bool has_times =
      std::ranges::any_of(times, [](const ColumnList& list) { return !list.empty(); });
  if (source.has("duration") && source.has("time")) {
    source.find("duration")->fail("a record has times or durations; keep one of the two keys");
  }
  if (source.has("duration") || (!source.has("time") && !has_times && !durations.empty())) {
    return {choose_column(source, table, {"duration", measures::time}, {durations}).value_or(0),
            {},
            true};
  }
  std::vector<ColumnList> lists = times;
  ColumnList letters = unused_named(table, measures::time, {"t"});
  std::erase_if(letters, [&](std::size_t column) {
    return std::ranges::count(unused_temperatures(table), column) > 0;
  });
  lists.push_back(letters);
  TimeColumns found{choose_column(source, table, {"time", measures::time}, lists).value_or(0)};
  if (!durations.empty() && durations[0] != found.time) {
    table.account().warn(header_of(table),
                         fmt::format("each row holds until the next, and column {} is not used; "
                                     "to go by it, add {}",
                                     table.column_label(durations[0]),
                                     column_advice(source, table, "duration", durations[0])));
  }
  const char shape = shape_of_column(table.layout(), found.time);
  if (source.has("date") || shape == shapes::clock || shape == shapes::text) {
    ColumnList days = dates;
    std::erase_if(days, [&](std::size_t column) {
      return shape_of_column(table.layout(), column) != shapes::date;
    });
    // Beside a clock, a column with such a name is the date, however it is written.
    ColumnList named = unused_named(table, measures::none, {"date", "datum", "day", "jour", "doy"});
    std::erase_if(named, [&](std::size_t column) {
      return shape != shapes::clock || shape_of_column(table.layout(), column) == shapes::timestamp;
    });
    found.date = choose_column(source, table, {"date", measures::none, {}, bounds::any, false},
                               {days, named});
  }
  return found;
}

RecordLoad take_main_load(const Setting& source, TableReader& table,
                          const std::vector<RecordLoad>& added, const RecordTerms& terms) {
  const Setting* chosen = source.find("factor");
  if (chosen != nullptr && chosen->kind == Setting::Kind::table) {
    chosen->allow({"constant"});
    return constant_main_load(source, table, chosen->number("constant", load_factors));
  }
  // A number here has always been a column's, but in `factors` it is a constant.
  if (chosen != nullptr && chosen->kind == Setting::Kind::number && !added.empty()) {
    chosen->fail(fmt::format("beside factors, this may be a factor or a column; write factor = {{ "
                             "constant = {0} }}, or factor = \"{0}\" for the column of that number",
                             chosen->spelling));
  }
  const Setting* reference = source.find("reference");
  const ColumnRequest request{"factor", measure_of_main_load(source)};
  ColumnList like_reference = unused_loads(table);
  std::erase_if(like_reference, [&](std::size_t column) {
    return reference == nullptr || !heading_unit(table.layout().columns[column], request.measure);
  });
  const ColumnList named =
      unused_named(table, request.measure, {"factor", "loadfactor", "load", "facteur", "faktor"});
  const ColumnList alike = unused_loads(table);
  if (chosen == nullptr && !added.empty() && named.empty() && alike.empty()) {
    require_no_column_left(source, table);
    return constant_main_load(source, table, 1);
  }
  const std::size_t column =
      choose_column(source, table, request, {like_reference, named, alike}, added).value_or(0);
  // A lone load does nothing while it is negative, so a wrong sign would pass for a safe part.
  return main_load_in(source, table, column,
                      terms.has_added_loads() ? Negatives::keep : Negatives::refuse);
}

std::optional<TemperatureColumn> take_temperature_column(const Setting& source, TableReader& table,
                                                         const std::vector<RecordLoad>& added,
                                                         const RecordTerms& terms) {
  const ColumnRequest request{"temperature", measures::temperature, {}, bounds::any, false};
  ColumnList symbols = unused_named(table, request.measure, {"t", "theta", "θ"});
  const ColumnList alike = unused_temperatures(table);
  std::erase_if(symbols,
                [&](std::size_t column) { return std::ranges::count(alike, column) == 0; });
  const std::optional<std::size_t> column = choose_column(
      source, table, request,
      {unused_named(table, request.measure, {"temperature", "temp", "temperatur"}), symbols},
      added);
  for (const std::size_t other : alike) {
    if (other == column) {
      continue;
    }
    const std::string text =
        fmt::format("column {} looks like a temperature; add {} if it is the part's, {}or else {}",
                    table.column_label(other), column_advice(source, table, "temperature", other),
                    terms.has_added_loads() ? "name it in factors if it drives a load, " : "",
                    column_advice(source, table, "ignore", other));
    if (!column) {
      throw InputError(header_of(table), text);
    }
    table.account().warn(header_of(table), text);
  }
  if (!column) {
    if (terms.has_temperature_law) {
      warn_of_idle_temperatures(source, table, added);
    }
    return std::nullopt;
  }
  return TemperatureColumn{*column, take_column(table, *column, request, source)};
}

} // namespace fissura
