#pragma once

#include <optional>
#include <vector>

#include "fissura/input/columns.hpp"
#include "record.hpp"
#include "record_load.hpp"

// Which of a logger's columns are the time, the load and the temperature.

namespace fissura {

struct TimeColumns {
  std::size_t time = 0;
  std::optional<std::size_t> date; ///< Beside clock times.
  bool are_durations = false;
};

struct TemperatureColumn {
  std::size_t column = 0;
  Unit unit;
};

/// A column that is named like an added load, but that no key takes, is surely meant for it.
void refuse_idle_load_columns(const Setting& source, const TableReader& table,
                              const std::vector<RecordLoad>& added, const RecordTerms& terms);

/// These enter their columns in the table's account, but for the times, and come in this order,
/// after `take_added_loads`. They share a column with one of `added` only if their key names it.
TimeColumns find_time_columns(const Setting& source, TableReader& table);
RecordLoad take_main_load(const Setting& source, TableReader& table,
                          const std::vector<RecordLoad>& added, const RecordTerms& terms);
std::optional<TemperatureColumn> take_temperature_column(const Setting& source, TableReader& table,
                                                         const std::vector<RecordLoad>& added,
                                                         const RecordTerms& terms);

} // namespace fissura
