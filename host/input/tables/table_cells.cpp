#include <algorithm>

#include "table_layout.hpp"

namespace fissura {
namespace {

bool is_blank(char letter) { return letter == ' ' || letter == '\t'; }

/// Where the quoted text that starts `line` ends; a doubled quote does not end it.
std::size_t closing_quote(std::string_view line) {
  std::size_t at = line.find('"', 1);
  while (at != std::string_view::npos && at + 1 < line.size() && line[at + 1] == '"') {
    at = line.find('"', at + 2);
  }
  return at;
}

} // namespace

void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells) {
  cells.clear();
  if (const std::size_t remark = line.find(" # ");
      remark != std::string_view::npos && line.find('"') == std::string_view::npos && remark > 0 &&
      line.find(separator == ' ' ? '\0' : separator, remark) == std::string_view::npos) {
    line = line.substr(0, remark);
  }
  while (cells.size() <= most_columns) {
    while (!line.empty() && is_blank(line.front()) && (separator != '\t' || line.front() == ' ')) {
      line.remove_prefix(1);
    }
    if (line.empty()) {
      break;
    }
    const std::size_t quote = line.front() == '"' ? closing_quote(line) : std::string_view::npos;
    std::size_t end = quote == std::string_view::npos ? 0 : quote;
    if (separator == ' ') {
      for (const std::string_view mark : {"> ", "≥ "}) { // It belongs to the number after it.
        end = line.starts_with(mark) ? mark.size() : end;
      }
      while (end < line.size() && !is_blank(line[end])) {
        ++end;
      }
    } else {
      end = std::min(line.find(separator, end), line.size());
    }
    std::string_view cell = line.substr(0, end);
    if (!cell.empty() &&
        (cell.back() <= ' ' || cell.front() <= ' ' || cell.back() > '~' || cell.front() > '~')) {
      cell = trimmed(cell);
    }
    if (cell.size() >= 2 && cell.front() == cell.back() &&
        (cell.front() == '"' || cell.front() == '\'')) {
      cell = trimmed(cell.substr(1, cell.size() - 2));
    }
    cells.push_back(cell);
    line.remove_prefix(std::min(end + 1, line.size()));
  }
  while (!cells.empty() && cells.back().empty()) {
    cells.pop_back();
  }
}

bool is_gap(std::string_view cell) {
  const std::string word = lower_case(cell.substr(0, 16));
  for (const char* error : {"#n/a", "#div/0!", "#value!", "#valeur!", "#ref!", "#num!", "#name?"}) {
    if (word.starts_with(error)) {
      return true;
    }
  }
  return word.empty() || word == "-" || word == "nan" || word == "-nan" || word == "na" ||
         word == "n/a" || word == "null" || word == "inf" || word == "-inf";
}

bool is_comment(std::string_view line) {
  line = trimmed(line);
  return (line.starts_with('#') && !is_gap(line)) || line.starts_with('%') ||
         line.starts_with('!') || line.starts_with("//") || line.starts_with("** ") ||
         line.starts_with("\"#");
}

bool is_comment(std::string_view line, char separator) {
  if (!is_comment(line)) {
    return false;
  }
  std::vector<std::string_view> cells;
  split_cells(line, separator, cells);
  if (cells.empty() || !cells[0].starts_with('#')) {
    return true;
  }
  const std::string_view label = trimmed(cells[0].substr(1));
  const bool numbered = !label.empty() && label.size() <= 8 && label[0] >= '0' && label[0] <= '9' &&
                        label.find_first_of("., ") == std::string_view::npos;
  const bool in_a_cell = separator != ' ' && line.find(separator) != std::string_view::npos;
  return !numbered ||
         (!in_a_cell && std::none_of(cells.begin() + 1, cells.end(), looks_like_value));
}

std::optional<std::string_view> run_out_value(std::string_view cell) {
  for (const std::string_view mark : {">=", ">", "≥", "⩾"}) {
    if (cell.starts_with(mark)) {
      return trimmed(cell.substr(mark.size()));
    }
  }
  return cell.size() > 1 && cell.ends_with('+')
             ? std::optional(trimmed(cell.substr(0, cell.size() - 1)))
             : std::nullopt;
}

bool looks_like_value(std::string_view cell) {
  cell = run_out_value(cell).value_or(cell);
  cell.remove_prefix(std::min(cell.find_first_not_of("<=~( "), cell.size()));
  return is_numeric(cell.substr(0, cell.find_first_of(" *)(")));
}

bool is_filler(std::string_view line) {
  line = trimmed(line);
  const bool ruled = line.find_first_not_of(" \t,;|:+-=_") == std::string_view::npos &&
                     (line.find("--") != std::string_view::npos ||
                      line.find("==") != std::string_view::npos || line.starts_with("__"));
  return ruled || line.find_first_not_of(" \t,;|\"") == std::string_view::npos;
}

bool is_numeric(std::string_view cell) {
  return parse_number(cell) || parse_number(cell, DecimalMark::comma);
}

} // namespace fissura
