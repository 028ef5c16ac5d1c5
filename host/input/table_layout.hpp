#pragma once

#include <deque>
#include <string_view>
#include <vector>

#include "fissura/input/table_reader.hpp"

namespace fissura {

inline constexpr std::size_t most_columns = 10000;

/// Cells without their quotes and blanks, and without the empty ones at the end.
void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells);

bool is_comment(std::string_view line);
/// Empty, only separators, or a ruled line.
bool is_filler(std::string_view line);
bool is_numeric(std::string_view cell);
bool is_gap(std::string_view cell);

TableLayout detect_layout(const std::deque<NumberedLine>& lines, const std::string& file);

/// Fills in the layout's headings from the lines above its first row.
void read_header(const std::deque<NumberedLine>& lines, const std::string& file,
                 TableLayout& layout);

} // namespace fissura
