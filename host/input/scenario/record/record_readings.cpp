#include "record_readings.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/tables/side_columns.hpp"
#include "fissura/input/tables/table_layout.hpp"
#include "fissura/model/ranges.hpp"

namespace fissura {
namespace {

/// A formula with no result, or an overflow, hides a reading that may be the peak.
bool is_missing(std::string_view cell) {
  if (plain_number(cell) || (is_spreadsheet_error(cell) && cell != "#N/A")) {
    return false;
  }
  return is_gap(cell) && lower_case(cell).find("inf") == std::string::npos;
}

/// Whether a further load is constant, or is the same load in another unit, to rounding.
bool adds_nothing(const std::vector<std::pair<double, double>>& values_and_factors) {
  constexpr double rounding = 0.01;
  if (values_and_factors.empty()) {
    return true;
  }
  const auto [peak, peak_factor] = std::ranges::max(
      values_and_factors, {}, [](const auto& pair) { return std::abs(pair.first); });
  bool is_constant = true;
  bool is_proportional = peak_factor != 0;
  for (const auto& [value, factor] : values_and_factors) {
    is_constant = is_constant && value == peak;
    is_proportional = is_proportional && std::abs(value / peak - factor / peak_factor) <= rounding;
  }
  return is_constant || is_proportional;
}

/// What loggers write for a reading that failed.
bool may_be_failure_code(double reading) {
  constexpr std::array codes{-99.9,   -99.99,  -999.0,  -999.25,  -999.9,   -999.99,  -6999.0,
                             -7999.0, -9999.0, -9999.9, -32767.0, -32768.0, -99999.0, -999999.0};
  return reading < 0 && std::ranges::count(codes, reading) > 0;
}

/// The row at this share of the way to the next, with the rest of the duration.
RecordRow row_between(const RecordRow& row, const RecordRow& next, double share) {
  RecordRow between = row;
  between.time += share * row.duration;
  between.duration *= 1 - share;
  between.temperature = std::lerp(row.temperature, next.temperature, share);
  for (std::size_t load = 0; load < row.load_count(); ++load) {
    between.factor_on(load) = std::lerp(row.factor_on(load), next.factor_on(load), share);
  }
  return between;
}

/// Makes one load's factor `max(0, line)`, and leaves the lines of the others as they were.
void cut_line_at_zero(std::vector<RecordRow>& rows, std::size_t load) {
  std::vector<RecordRow> cut;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const double from = rows[row].factor_on(load);
    const double to = row + 1 < rows.size() ? rows[row + 1].factor_on(load) : from;
    cut.push_back(rows[row]);
    cut.back().factor_on(load) = from > 0 ? from : 0;
    if (from * to >= 0) {
      continue;
    }
    const double share = from / (from - to);
    if (std::min(share, 1 - share) * rows[row].duration >= limits::shortest_time) {
      cut.back().duration *= share;
      cut.push_back(row_between(rows[row], rows[row + 1], share));
      cut.back().factor_on(load) = 0;
    }
  }
  rows = std::move(cut);
}

} // namespace

ReadingsReader::ReadingsReader(const Setting& source, TableReader& table,
                               const std::vector<RecordLoad>& added, const RecordTerms& terms,
                               Interpolation interpolation)
    : source_(source), table_(table), terms_(terms),
      interpolation_(interpolation), channels_{Channel{
                                         take_main_load(source, table, added, terms)}},
      other_columns_(unused_loads(table)), others_(other_columns_.size()),
      temperature_(take_temperature_column(source, table, added, terms)),
      holds_missing_(source.choice("missing", {"refuse", "hold"}, 0) == 1) {
  for (const RecordLoad& load : added) {
    channels_.push_back({load});
  }
}

bool ReadingsReader::row_has_load() const {
  bool has_columns = false;
  for (const Channel& channel : channels_) {
    if (channel.load.column && !table_.text(*channel.load.column).empty()) {
      return true;
    }
    has_columns = has_columns || channel.load.column;
  }
  return !has_columns && temperature_ && !table_.text(temperature_->column).empty();
}

/// NaN if the reading is missing.
double ReadingsReader::factor_of_row(Channel& channel) {
  const RecordLoad& load = channel.load;
  if (!load.column) {
    return load.constant;
  }
  const std::size_t column = *load.column;
  const std::string_view cell = table_.text(column);
  if (is_missing(cell)) {
    return NAN;
  }
  const auto refuse = [&](const std::string& fault) {
    throw InputError(
        table_.where(),
        fmt::format("column {} holds {}, {}", table_.column_label(column), in_quotes(cell), fault));
  };
  if (load.reference_is_bare && per_cent_value(cell)) {
    refuse("in per cent; write reference as \"NUMBER %\" too");
  }
  const double reading = table_.number(column);
  if (load.reads_temperatures && !service_temperatures.hold(load.unit.to_si(reading))) {
    refuse(
        fmt::format("which is no temperature; write one that is {}", service_temperatures.words));
  }
  const double factor = load.factor_at(reading);
  if (factor < 0 && load.negatives == Negatives::refuse) {
    refuse("which gives a negative factor; add negative = \"zero\" if such a load opens no crack, "
           "or negative = \"keep\" to take it as it is, or give reference the sign of the loads "
           "that open one");
  }
  const bool is_zeroed = factor < 0 && load.negatives == Negatives::zero;
  if (!is_zeroed && !load_factors.hold(factor)) {
    refuse(fmt::format("which gives a factor of {:g}; write one that is {}, or check reference",
                       factor, load_factors.words));
  }
  if (!may_be_failure_code(reading)) {
    channel.lowest_other = std::min(channel.lowest_other, reading);
  } else if (reading < channel.lowest_code) {
    channel.lowest_code = reading;
    channel.line_of_code = table_.line_number();
  }
  channel.negatives += factor < 0 ? 1 : 0;
  channel.most_negative = std::min(channel.most_negative, factor);
  return factor == 0 ? 0 : factor; // Never -0, which a negative reference gives.
}

void ReadingsReader::read(RecordRow& row) {
  row.added.resize(channels_.size() - 1);
  const double main_factor = factor_of_row(channels_[0]);
  for (std::size_t load = 0; load < channels_.size(); ++load) {
    const double factor = load == 0 ? main_factor : factor_of_row(channels_[load]);
    // A linear record needs its negative factors until its lines are cut.
    const bool is_zeroed = factor < 0 && channels_[load].load.negatives == Negatives::zero &&
                           interpolation_ == Interpolation::step;
    row.factor_on(load) = is_zeroed ? 0 : factor;
  }
  for (std::size_t index = 0; index < others_.size() && !std::isnan(main_factor); ++index) {
    if (const std::size_t column = other_columns_[index];
        !source_.has("factor") && is_numeric(table_.text(column))) {
      others_[index].emplace_back(table_.number(column), main_factor);
    }
  }
  if (temperature_ && !is_missing(table_.text(temperature_->column))) {
    const std::size_t column = temperature_->column;
    row.temperature = temperature_->unit.to_si(table_.number(column));
    if (!service_temperatures.hold(row.temperature)) {
      throw InputError(table_.where(),
                       fmt::format("column {} holds {}; write a value that is {}",
                                   table_.column_label(column), in_quotes(table_.text(column)),
                                   service_temperatures.words));
    }
  }
}

template <class Reading>
void ReadingsReader::hold_missing(LoadRecord& record, Reading&& reading_of, std::size_t column,
                                  bool last_marks_end) {
  std::vector<RecordRow>& rows = record.rows;
  const std::string label = table_.column_label(column);
  std::size_t held = 0;
  for (std::size_t row = 0; row + (last_marks_end ? 1 : 0) < rows.size(); ++row) {
    if (!std::isnan(reading_of(rows[row]))) {
      continue;
    }
    if (row == 0 || !holds_missing_) {
      std::string_view remedy = "add missing = \"hold\" to let the one before it stand";
      if (row == 0) {
        remedy = "remove the row, which is the earliest";
      } else if (row + 1 == rows.size() && !record.is_linear()) {
        remedy =
            "if it marks the end, add a [[service]] step with the factor that holds afterwards";
      }
      throw InputError(
          {record.file, rows[row].line},
          fmt::format("column {} has no reading in this row; fill the gap, or {}", label, remedy));
    }
    reading_of(rows[row]) = reading_of(rows[row - 1]);
    ++held;
  }
  if (held > 0) {
    table_.account().note(fmt::format("in column {}, {} missing reading{} the one before", label,
                                      format_count(held), held == 1 ? " is" : "s are each"));
  }
}

/// Notes the negative factors, and guards against a logger's code among them. Such a number may be
/// a true reading, so it counts only if it lies far below the rest.
void ReadingsReader::account_for_negatives(const Channel& channel) {
  const RecordLoad& load = channel.load;
  const std::string label = table_.column_label(load.column.value_or(0));
  constexpr double far_below = 2; // Times the lowest of the rest.
  if (channel.line_of_code > 0 && channel.lowest_code < far_below * channel.lowest_other) {
    const Location place{table_.where().file, channel.line_of_code};
    const std::string text =
        fmt::format("column {} holds {}, which loggers write for a reading that failed; if it is "
                    "that, empty such cells and add missing = \"hold\"",
                    label, channel.lowest_code);
    if (load.negatives == Negatives::keep && !load.negatives_are_stated) {
      throw InputError(place, fmt::format("{}, and if it is true, add negative = \"keep\"{}", text,
                                          load.place_of_keys()));
    }
    table_.account().warn(place, text);
  }
  if (channel.negatives > 0) {
    table_.account().note(
        fmt::format("{} {} negative factor{}{}, down to {:.3g}",
                    load.negatives == Negatives::zero ? "took 0 for" : "kept",
                    format_count(channel.negatives), channel.negatives == 1 ? "" : "s",
                    load.name.empty() ? "" : " on " + printable(load.name), channel.most_negative));
  }
}

/// A user who has named the column of loads has seen the others.
void ReadingsReader::account_for_other_load(std::size_t index) {
  const std::size_t column = other_columns_[index];
  const Location header{table_.where().file, table_.layout().header_lines[0]};
  const std::string text = fmt::format(
      "column {} looks like a further load{} add {} if it does not load the cracks, or {} and its "
      "reference if it is the {}",
      table_.column_label(column),
      terms_.has_added_loads() ? "; name it in factors if it is an added one, or"
                               : ", and only one is followed;",
      column_advice(source_, table_, "ignore", column),
      column_advice(source_, table_, "factor", column),
      terms_.has_added_loads() ? "main one" : "one that does");
  if (source_.has("factor")) {
    table_.account().warn(header, text);
  } else if (terms_.has_added_loads() || !adds_nothing(others_[index])) {
    // Beside added loads, even a column that is constant or in proportion may be one of them.
    throw InputError(header, text);
  } else {
    table_.account().use(column, table_.column_label(column) + " constant or in proportion");
  }
}

void ReadingsReader::finish(LoadRecord& record, bool last_marks_end) {
  for (std::size_t load = 0; load < channels_.size(); ++load) {
    if (const std::optional<std::size_t> column = channels_[load].load.column) {
      const auto factor_of = [load](RecordRow& row) -> double& { return row.factor_on(load); };
      hold_missing(record, factor_of, *column, last_marks_end);
    }
  }
  const auto has_temperature = [](const RecordRow& row) { return !std::isnan(row.temperature); };
  if (temperature_ && std::ranges::none_of(record.rows, has_temperature)) {
    table_.account().warn({record.file}, "column " + table_.column_label(temperature_->column) +
                                             " is empty, so speeds are as the material gives them");
  } else if (temperature_) {
    const auto temperature_of = [](RecordRow& row) -> double& { return row.temperature; };
    hold_missing(record, temperature_of, temperature_->column, last_marks_end);
    record.to_ignore_temperature = column_advice(source_, table_, "ignore", temperature_->column);
  }
  for (std::size_t index = 0; index < others_.size(); ++index) {
    account_for_other_load(index);
  }
  for (const Channel& channel : channels_) {
    account_for_negatives(channel);
  }
}

void ReadingsReader::cut_lines_at_zero(LoadRecord& record) const {
  for (std::size_t load = 0; load < channels_.size() && record.is_linear(); ++load) {
    if (channels_[load].load.negatives == Negatives::zero) {
      cut_line_at_zero(record.rows, load);
    }
  }
}

} // namespace fissura
