#include "record.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/tables/side_columns.hpp"
#include "fissura/model/ranges.hpp"
#include "record_clock.hpp"
#include "record_readings.hpp"
#include "record_timeline.hpp"

namespace fissura {
namespace {

constexpr std::size_t most_record_steps = 1000000;

std::vector<std::string> record_keys() {
  std::vector<std::string> keys = table_keys({{"time"}, {"duration"}, {"factor"}, {"temperature"}});
  keys.insert(keys.end(),
              {"date", "date_order", "reference", "missing", "negative", "factors", "interpolate"});
  return keys;
}

bool lists_record(const Setting& source) {
  return lists_values(source, {"time"}) || lists_values(source, {"duration"});
}

/// Adds a list to the lines of a table, and leaves the name of its column in its place.
void move_into_column(Setting& list, const std::string& heading, std::vector<std::string>& lines) {
  if (list.items.empty() || (lines.size() > 1 && list.items.size() + 1 != lines.size())) {
    list.fail("write a list with one value for each row");
  }
  lines.resize(list.items.size() + 1);
  lines[0] += heading + ";";
  for (std::size_t row = 0; row < list.items.size(); ++row) {
    const Setting& item = list.items[row];
    if (item.spelling.empty() || item.spelling.find_first_of(";\"#\r\n") != std::string::npos) {
      item.fail("this is no number, quantity or time; write one for each row");
    }
    lines[row + 1] += item.spelling + ";";
  }
  list = {Setting::Kind::text, heading, 0, {}, list.name, list.path, list.where};
}

/// The same for an entry of `factors` that is a list, or has one for its `column`.
void move_added_load_into_column(Setting& entry, std::vector<std::string>& lines) {
  // Nothing in the load's name may pass for a separator or a unit.
  std::string heading = "factors." + entry.name;
  const auto is_mark = [](unsigned char letter) {
    return std::ispunct(letter) != 0 || std::isspace(letter) != 0;
  };
  std::ranges::replace_if(heading, is_mark, '.');
  const auto column = std::ranges::find(entry.items, "column", &Setting::name);
  Setting& list = column == entry.items.end() ? entry : *column;
  if (list.kind == Setting::Kind::list) {
    move_into_column(list, heading, lines);
  }
}

/// Lists in the settings, written out as a table so that one reader takes both. Their keys then
/// name its columns.
TableReader table_of_lists(Setting& source) {
  std::vector<std::string> lines(1);
  for (Setting& item : source.items) {
    if (item.name == "factors") {
      for (Setting& entry : item.items) {
        move_added_load_into_column(entry, lines);
      }
    } else if (item.kind == Setting::Kind::list && item.name != "ignore") {
      move_into_column(item, item.name, lines);
    }
  }
  return TableReader(LineReader::from_bytes(join(lines, "\n"),
                                            source.place().text() + ", as a table below its keys"),
                     DecimalMark::point);
}

/// With times or durations as they stand. A duration that is left empty is infinite.
std::vector<RecordRow> read_rows(TableReader& table, const RowFilter& filter, bool are_durations,
                                 TimeReader& times, ReadingsReader& readings) {
  std::vector<RecordRow> rows;
  while (table.next_row()) {
    if (!filter.accepts(table)) {
      table.set_aside(RowFilter::reason);
      continue;
    }
    if (!times.row_has_time() && !readings.row_has_load()) {
      table.set_aside("neither a time nor a load");
      continue;
    }
    if (rows.size() > most_record_steps) {
      throw InputError(table.where(), "past the limit of 1,000,000 steps; export fewer rows");
    }
    RecordRow& row = rows.emplace_back();
    row.line = table.line_number();
    row.time = are_durations && !times.row_has_time() ? infinity : times.next();
    readings.read(row);
  }
  return rows;
}

/// For a record with a duration in each row, of which only the last step of all has none. The
/// last row of a linear record may have none too, and then only ends the line before it.
void take_durations(LoadRecord& record, const Setting& source, const TableReader& table,
                    std::size_t column, StepPlace place) {
  std::vector<RecordRow>& rows = record.rows;
  if (rows[0].time == 0 && !source.has("duration") &&
      std::ranges::is_sorted(rows, {}, &RecordRow::time)) {
    throw InputError({record.file, rows[0].line},
                     fmt::format("column {} rises from 0, as a time elapsed does; if it is one, "
                                 "add {}, and if not, remove this row",
                                 table.column_label(column),
                                 column_advice(source, table, "time", column)));
  }
  for (RecordRow& row : rows) {
    row.duration = row.time;
    const bool is_for_ever = place == StepPlace::last && &row == &rows.back();
    if (is_for_ever && row.duration != infinity) {
      throw InputError({record.file, row.line},
                       "the last step lasts for ever; leave this duration empty, or add a "
                       "[[service]] step after the record (factor = 0 unloads)");
    }
    const bool ends_line = record.is_linear() && &row == &rows.back() && rows.size() > 1;
    if (!is_for_ever && ends_line && row.duration == infinity) {
      row.duration = 0;
    } else if (!is_for_ever && !time_range.hold(row.duration)) {
      throw InputError(
          {record.file, row.line},
          fmt::format("column {} needs a duration here; write one {}, or remove the row",
                      table.column_label(column), time_range.words));
    }
  }
}

/// Whether the last row has more of some load than any other row. Only beside added loads can a
/// negative factor open a crack.
bool ends_at_peak(const std::vector<RecordRow>& rows, const RecordTerms& terms) {
  for (std::size_t load = 0; load < rows.back().load_count(); ++load) {
    double least = 0;
    double greatest = 0;
    for (std::size_t row = 0; row + 1 < rows.size(); ++row) {
      least = std::min(least, rows[row].factor_on(load));
      greatest = std::max(greatest, rows[row].factor_on(load));
    }
    const double closing = rows.back().factor_on(load);
    if (closing > greatest || (terms.has_added_loads() && closing < least)) {
      return true;
    }
  }
  return false;
}

/// The last row holds for ever if nothing follows. Otherwise a linear record's last line ends at
/// it; but after a step or a jump it only marks the end, and is removed. Returns whether it was.
bool close_record(LoadRecord& record, StepPlace place, const RecordTerms& terms,
                  TableAccount& account) {
  std::vector<RecordRow>& rows = record.rows;
  if (place == StepPlace::last) {
    rows.back().duration = infinity;
    return false;
  }
  if (record.is_linear() && rows[rows.size() - 2].duration > 0) {
    return false;
  }
  if (ends_at_peak(rows, terms)) {
    account.warn({record.file, rows.back().line},
                 "this row has the record's highest load, but only marks its end; to apply it, add "
                 "a row with the time at which it stops");
  }
  rows.pop_back();
  return true;
}

/// Beside added loads a negative factor is kept, so a wrong sign would otherwise go unnoticed.
void warn_of_reversed_main_load(const LoadRecord& record, const Setting& source,
                                TableAccount& account) {
  const Setting* factor = source.find("factor");
  if (source.has("negative") || (factor != nullptr && factor->kind == Setting::Kind::table)) {
    return;
  }
  const auto negative =
      std::ranges::find_if(record.rows, [](const RecordRow& row) { return row.factor < 0; });
  if (negative != record.rows.end() &&
      std::ranges::none_of(record.rows, [](const RecordRow& row) { return row.factor > 0; })) {
    account.warn({record.file, negative->line},
                 "the main load's factor is negative here, and nowhere positive; give reference "
                 "the sign of the readings, or add negative = \"keep\" if the load is reversed");
  }
}

LoadRecord record_of(const Settings& settings, Setting source, StepPlace place,
                     const RecordTerms& terms) {
  if (source.kind != Setting::Kind::text) {
    source.allow(record_keys());
  }
  const bool is_listed = lists_record(source);
  TableReader table = is_listed ? table_of_lists(source) : open_table(settings, source);
  const RowFilter filter(table, source.find("where"));
  ignore_columns(table, source);
  // Columns that are named come first, so that no guess takes one.
  const std::vector<RecordLoad> added = take_added_loads(source, table);
  refuse_idle_load_columns(source, table, added, terms);
  const TimeColumns columns = find_time_columns(source, table);
  if (columns.are_durations) {
    table.expect_steps();
  }
  TimeReader times(source, table, columns);
  const Interpolation interpolation = source.choice("interpolate", {"step", "linear"}, 0) == 1
                                          ? Interpolation::linear
                                          : Interpolation::step;
  ReadingsReader readings(source, table, added, terms, interpolation);
  filter.declare(table);

  LoadRecord record{table.where().file,
                    read_rows(table, filter, columns.are_durations, times, readings)};
  record.interpolation = interpolation;
  for (const RecordLoad& load : added) {
    record.added_loads.push_back(load.name);
  }
  if (record.rows.size() < (columns.are_durations ? 1 : 2)) {
    throw InputError({record.file}, "a record needs a row for its start and one for its end; add "
                                    "them, or check the values in where");
  }
  warn_of_reversed_main_load(record, source, table.account());
  const RecordClock clock = times.finish(record.rows);
  if (columns.are_durations) {
    take_durations(record, source, table, columns.time, place);
    readings.finish(record, false);
    close_table(settings, table, record.rows.size());
    readings.cut_lines_at_zero(record);
    return record;
  }
  put_in_order(record, clock, table.account());
  readings.finish(record, place != StepPlace::last && !record.is_linear());
  find_durations(record, clock, table.account());
  const std::size_t rows = record.rows.size();
  const Location end{record.file, record.rows.back().line};
  readings.cut_lines_at_zero(record);
  const bool marks_end = close_record(record, place, terms, table.account());
  close_table(settings, table, rows);
  if (marks_end) {
    settings.log->add_account(end.text() + ": this last row only marks the end of the record");
  }
  return record;
}

} // namespace

LoadRecord read_load_record(const Settings& settings, const Setting& source, StepPlace place,
                            const RecordTerms& terms) {
  try {
    return record_of(settings, source, place, terms);
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    const bool offers_key = message.find(" = ", message.find(';')) != std::string_view::npos;
    if (source.kind != Setting::Kind::text || !offers_key) {
      throw;
    }
    throw InputError(fmt::format("{}. A record's keys go in record = {{ file = {}, ... }}", message,
                                 in_quotes(source.spelling)));
  }
}

} // namespace fissura
