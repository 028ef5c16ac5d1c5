#pragma once

#include <string>
#include <vector>

#include "fissura/input/columns.hpp"

namespace fissura {

/// A list of specimens, held whole, since what a row or a column is can depend on all the others.
/// It has no summary rows left, and no rows that `where` leaves out.
class SpecimenSheet {
public:
  /// `values` are the columns of measurements. Conditions of `where` on `spared` are not applied.
  SpecimenSheet(const Settings& settings, const Setting& source, TableReader& table,
                const std::vector<std::size_t>& values, std::optional<std::size_t> spared);

  [[nodiscard]] std::size_t rows() const { return lines_.size(); }
  [[nodiscard]] const std::vector<std::string>& column(std::size_t column) const {
    return cells_[column];
  }
  [[nodiscard]] Location where(std::size_t row) const { return {table_.where().file, lines_[row]}; }
  /// Without any mark of a run-out.
  [[nodiscard]] double number(std::size_t row, std::size_t column) const;
  /// Without a mark of any kind of censoring; empty if the cell is no number.
  [[nodiscard]] std::optional<double> plain_value(std::size_t row, std::size_t column) const;
  /// Those of a spreadsheet, such as #DIV/0!.
  void refuse_errors(std::size_t column) const;

private:
  void set_aside(const std::vector<bool>& unwanted, std::string_view reason);
  void drop_short_ends(const std::vector<std::size_t>& values);
  [[nodiscard]] std::vector<bool> odd_labels(std::size_t value) const;
  void drop_rows_among_summaries(std::size_t value);
  void warn_of_odd_last_row(const Settings& settings, std::size_t value) const;
  void drop_summaries_by_value(const Settings& settings, const Setting& source, std::size_t value);

  TableReader& table_;
  std::vector<std::vector<std::string>> cells_; ///< By column, then row.
  std::vector<std::size_t> lines_;
  std::vector<bool> after_summary_;
};

} // namespace fissura
