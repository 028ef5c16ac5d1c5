#pragma once

#include <optional>
#include <vector>

#include "fissura/model/scenario.hpp"
#include "record.hpp"
#include "record_columns.hpp"

namespace fissura {

/// Turns the cells of a record's loads and temperatures into factors and kelvin.
class ReadingsReader {
public:
  /// Enters the columns in the table's account. Those of `added` are in it already.
  ReadingsReader(const Setting& source, TableReader& table, const std::vector<RecordLoad>& added,
                 const RecordTerms& terms, Interpolation interpolation);

  /// In a record that has no column of loads, a temperature counts.
  [[nodiscard]] bool row_has_load() const;
  /// Those of the table's current row. A reading that is missing is NaN.
  void read(RecordRow& row);
  /// Settles the missing readings of rows that are in order of time, and accounts for the other
  /// columns. The last row needs none if it only marks the end.
  void finish(LoadRecord& record, bool last_marks_end);
  /// For a linear record whose rows have their durations. Where `negative` is "zero", a line that
  /// crosses 0 gains a row there, so that the part above keeps its slope.
  void cut_lines_at_zero(LoadRecord& record) const;

private:
  /// A load, and what its column has shown so far.
  struct Channel {
    RecordLoad load;
    std::size_t negatives = 0;
    double most_negative = 0;
    double lowest_code = 0; ///< Of the readings that may be a logger's code for a failure.
    std::size_t line_of_code = 0;
    double lowest_other = infinity;
  };

  double factor_of_row(Channel& channel);
  template <class Reading>
  void hold_missing(LoadRecord& record, Reading&& reading_of, std::size_t column,
                    bool last_marks_end);
  void account_for_negatives(const Channel& channel);
  void account_for_other_load(std::size_t index);

  const Setting& source_;
  TableReader& table_;
  RecordTerms terms_;
  Interpolation interpolation_;
  std::vector<Channel> channels_;          ///< The main load, and then the added ones.
  std::vector<std::size_t> other_columns_; ///< Further loads, which must prove to add nothing.
  /// For each of those, its value and the main factor, wherever a row has both.
  std::vector<std::vector<std::pair<double, double>>> others_;
  std::optional<TemperatureColumn> temperature_;
  bool holds_missing_ = false;
};

} // namespace fissura
