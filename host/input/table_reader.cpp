#include "fissura/input/table_reader.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "table_layout.hpp"

namespace fissura {
namespace {

/// Whether the line opens a quoted cell and does not close it.
bool ends_inside_quotes(std::string_view line) {
  if (line.find('"') == std::string_view::npos) { // Far quicker than searching backwards.
    return false;
  }
  const std::size_t last = line.rfind('"');
  return std::ranges::count(line, '"') % 2 == 1 && !is_comment(line) &&
         (last == 0 || std::string_view(",;\t\"").find(line[last - 1]) != std::string_view::npos);
}

/// Appends the next line, joined to those after it if a quoted cell holds line breaks.
bool read_record(LineReader& lines, NumberedLine& record) {
  std::string_view line;
  if (!lines.next(line)) {
    return false;
  }
  record.text = line;
  record.number = lines.line_number();
  for (int joined = 0; ends_inside_quotes(record.text); ++joined) {
    if (joined == 20 || !lines.next(line)) {
      throw InputError({lines.where().file, record.number},
                       "a quote opens here and is never closed; close it or remove it");
    }
    record.text.append(" ").append(line);
  }
  return true;
}

} // namespace

TableReader::TableReader(LineReader lines, std::optional<DecimalMark> decimal_mark)
    : lines_(std::move(lines)), file_(lines_.where().file) {
  std::size_t bytes = 0;
  for (NumberedLine line;
       ahead_.size() < 1000 && bytes < (1U << 19) && read_record(lines_, line);) {
    // Excel's "sep=;" adds nothing to what the rows show.
    if (!lower_case(line.text.substr(0, 4)).starts_with("sep=") && !trimmed(line.text).empty()) {
      bytes += line.text.size();
      ahead_.push_back(line);
    }
  }
  layout_ = detect_layout(ahead_, file_);
  if (decimal_mark) {
    layout_.decimal_mark = decimal_mark;
    layout_.groups_thousands = true;
  }
  ahead_.erase(ahead_.begin(), ahead_.begin() + static_cast<std::ptrdiff_t>(layout_.first_row));
}

std::string TableReader::column_label(std::size_t column) const {
  const std::string& name = layout_.columns[column].name;
  return name.empty() ? std::to_string(column + 1) : in_quotes(name);
}

bool TableReader::next_line() {
  if (ahead_.empty()) {
    return read_record(lines_, row_);
  }
  row_ = std::move(ahead_.front());
  ahead_.pop_front();
  return true;
}

bool TableReader::next_row() {
  const std::size_t columns = layout_.columns.size();
  while (next_line()) {
    const bool plain = !row_.text.empty() && row_.text[0] >= '0' && row_.text[0] <= '9';
    if (!plain &&
        (is_comment(row_.text) || is_filler(row_.text) || row_.text == layout_.header_line)) {
      continue;
    }
    split_cells(row_.text, layout_.separator, cells_);
    const bool words_only = (cells_.size() != columns || footer_) &&
                            std::ranges::none_of(cells_, [](std::string_view cell) {
                              return is_numeric(cell) || (!cell.empty() && is_gap(cell));
                            });
    if (words_only) {
      footer_ = footer_ ? footer_ : row_;
      continue;
    }
    if (footer_) {
      throw InputError({file_, footer_->number},
                       in_quotes(footer_->text) +
                           " stands between rows; start it with # or keep one table a file");
    }
    if (cells_.size() > columns || (layout_.separator == ' ' && cells_.size() < columns)) {
      throw InputError(where(),
                       fmt::format("the row {} has {} cells where the table has {} columns; "
                                   "give each column one value, or start the line with #",
                                   in_quotes(row_.text), cells_.size(), columns));
    }
    return true;
  }
  return false;
}

std::string_view TableReader::text(std::size_t column) const {
  return column < cells_.size() ? cells_[column] : std::string_view();
}

double TableReader::number(std::size_t column) const {
  const std::string_view cell = text(column);
  if (layout_.decimal_mark == DecimalMark::point) {
    if (const std::optional<double> usual = plain_number(cell)) {
      return *usual;
    }
  }
  const auto holds = [&](char mark) { return cell.find(mark) != std::string_view::npos; };
  // Semicolons are what spreadsheets write where the comma marks decimals.
  const bool commas = layout_.decimal_mark ? layout_.decimal_mark == DecimalMark::comma
                                           : layout_.separator == ';' && holds(',');
  const std::optional<double> value =
      parse_number(cell, commas ? DecimalMark::comma : DecimalMark::point);
  const bool doubtful = commas ? !layout_.groups_thousands && holds('.') && !holds(',')
                               : !layout_.decimal_mark && holds(',') && !holds('.');
  if (value && !doubtful) {
    return *value;
  }
  const std::string found =
      fmt::format("column {} holds {}", column_label(column), in_quotes(cell));
  if (value) {
    throw InputError(where(), found +
                                  ", whose separator could mark decimals or thousands; add "
                                  "decimal = \".\" or decimal = \",\", or save without grouping");
  }
  if (is_numeric(cell)) {
    throw InputError(where(),
                     found + ", but other numbers have another decimal mark; use one throughout");
  }
  throw InputError(where(),
                   cell.empty()
                       ? fmt::format("column {} is empty in this row; fill the gap or "
                                     "remove the row",
                                     column_label(column))
                       : found + ", which is not a finite number; correct it or remove the row");
}

} // namespace fissura
