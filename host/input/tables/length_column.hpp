#pragma once

#include <optional>

#include "fissura/input/columns.hpp"

// Crack lengths that a table gives from tip to tip, or as shares of a width.

namespace fissura {

/// For a table that has no plain length: its column of 2a, 2c or a/W, if it has just one.
std::optional<std::size_t> find_indirect_length(const TableReader& table);

/// What turns a column into lengths, and how to say so.
struct LengthScale {
  Unit unit;
  std::string words;
};
LengthScale length_scale(const TableReader& table, std::size_t column, const ColumnRequest& request,
                         const Setting& source);

} // namespace fissura
