#pragma once

#include <set>
#include <string>
#include <vector>

#include "specimen_sheet.hpp"

namespace fissura {

/// So that 2 is 2.0, and Right is right.
std::string code_of(std::string_view cell);
std::set<std::string> codes_in(const std::vector<std::string>& cells);

/// A column, and the cells in it that are meant, if they are named.
struct StatedColumn {
  std::size_t column;
  std::vector<std::string> codes;

  [[nodiscard]] bool means(std::string_view cell) const;
};

/// "event", or { event = 2 }, or as an option "event=2"; several codes are a list. The column must
/// hold one of them, and no error of a spreadsheet.
StatedColumn stated_column(const Setting& stated, const TableReader& table,
                           const SpecimenSheet& sheet);

/// "key = { NAME = VALUE }", or "--key NAME=VALUE".
std::string advice_with_code(const Setting& source, const TableReader& table,
                             const std::string& key, std::size_t column);

} // namespace fissura
