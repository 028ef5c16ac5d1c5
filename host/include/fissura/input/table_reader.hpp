#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "fissura/input/line_reader.hpp"
#include "fissura/input/table_account.hpp"
#include "fissura/input/text.hpp"

namespace fissura {

struct ColumnHeading {
  std::string name; ///< Empty if the table has no header.
  std::string unit; ///< From a row of units under the header.
};

struct NumberedLine {
  std::string text;
  std::size_t number = 0;
};

/// What the first lines of a table show about all of it.
struct TableLayout {
  char separator = ','; ///< A space stands for any run of blanks, and 0 for a single column.
  std::vector<ColumnHeading> columns;
  bool has_header = false;
  std::size_t first_row = 0; ///< Among the lines examined.
  std::string header_line;
  std::optional<DecimalMark> decimal_mark; ///< Empty while every number seen could be either.
  bool groups_thousands = false;
  std::array<std::size_t, 2> header_lines{}; ///< Of the names and of the units; 0 for none.
  std::string usual_shape{}; ///< Of a row: n for a number, g for a gap and t for text.
};

/// Reads a table row by row, from a spreadsheet, a script or an FE code. docs/tables.md has the
/// rules.
class TableReader {
public:
  explicit TableReader(LineReader lines, std::optional<DecimalMark> decimal_mark = {});

  [[nodiscard]] const TableLayout& layout() const { return layout_; }
  /// The file, and the line of the current row.
  [[nodiscard]] Location where() const { return {file_, row_.number}; }
  [[nodiscard]] std::size_t line_number() const { return row_.number; }
  [[nodiscard]] std::string column_label(std::size_t column) const;

  /// Goes to the next row of data. Every line that it passes is entered in the account.
  bool next_row();
  /// Whether the line before this row was a summary.
  [[nodiscard]] bool follows_summary() const { return follows_summary_; }
  [[nodiscard]] std::string_view text(std::size_t column) const;
  /// Throws InputError for a gap, for text, and for a number that could be read in two ways.
  [[nodiscard]] double number(std::size_t column) const;

  /// The same for the cell of an earlier row.
  [[nodiscard]] double number_in(std::string_view cell, std::size_t column, std::size_t line) const;

  /// Enters the current row in the account, as not used.
  void set_aside(std::string_view reason) { account_.set_aside(reason, row_.number); }
  [[nodiscard]] TableAccount& account() { return account_; }
  [[nodiscard]] const TableAccount& account() const { return account_; }
  [[nodiscard]] const LineReader& lines() const { return lines_; }

private:
  bool next_line();
  void find_layout();
  void find_categories();
  [[nodiscard]] bool is_commented_out() const;
  [[nodiscard]] bool is_summary() const;
  [[nodiscard]] bool is_prose() const;

  LineReader lines_;
  std::string file_;
  std::deque<NumberedLine> ahead_;
  TableLayout layout_;
  NumberedLine row_;
  std::vector<std::string_view> cells_;
  std::optional<NumberedLine> footer_;
  TableAccount account_;
  std::vector<std::string> categories_; ///< Labels such as "max" that name groups of rows here.
  bool follows_summary_ = false;
};

} // namespace fissura
