#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "fissura/input/line_reader.hpp"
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

  bool next_row();
  [[nodiscard]] std::string_view text(std::size_t column) const;
  /// Throws InputError for a gap, for text, and for a number that could be read in two ways.
  [[nodiscard]] double number(std::size_t column) const;

private:
  bool next_line();

  LineReader lines_;
  std::string file_;
  std::deque<NumberedLine> ahead_;
  TableLayout layout_;
  NumberedLine row_;
  std::vector<std::string_view> cells_;
  std::optional<NumberedLine> footer_;
};

} // namespace fissura
