#include "length_column.hpp"

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "heading.hpp"

namespace fissura {
namespace {

/// The symbol alone, of a heading such as "Crack length 2a" or "2c_1".
std::string length_symbol(const ColumnHeading& heading) {
  std::string key = heading_key(heading, measures::length);
  for (const std::string_view word : {"total", "full", "relative", "normalised", "normalized",
                                      "crack", "length", "size", "depth"}) {
    key = replace_all(key, word, "");
  }
  const bool numbered = key.size() == 3 && key[0] == '2' &&
                        std::string_view("123456789xyhv").find(key[2]) != std::string_view::npos;
  return numbered && key != "2ah" ? key.substr(0, 2) : key;
}

bool is_relative(const std::string& symbol) {
  return is_among(symbol, " aw at ab ah ad cw xw xt aoverw 2aw 2ab 2cw ");
}

bool is_doubled(const std::string& symbol) { return is_among(symbol, " 2a 2c 2aw 2ab 2cw "); }

} // namespace

std::optional<std::size_t> find_indirect_length(const TableReader& table) {
  std::vector<std::size_t> found;
  for (std::size_t column = 0; column < table.layout().columns.size(); ++column) {
    const std::string symbol = length_symbol(table.layout().columns[column]);
    if (is_relative(symbol) || is_doubled(symbol)) {
      found.push_back(column);
    }
  }
  return found.size() == 1 ? std::optional(found[0]) : std::nullopt;
}

LengthScale length_scale(const TableReader& table, std::size_t column, const ColumnRequest& request,
                         const Setting& source) {
  const ColumnHeading& heading = table.layout().columns[column];
  const std::string symbol = length_symbol(heading);
  const std::optional<Unit> own = parse_unit(split_heading(heading, measures::length).unit);
  const bool has_unit = own && own->dimension == measures::length.dimension;
  const Setting* stated = source.find("length_unit");
  LengthScale scale;
  if (const Setting* width = source.find("width")) {
    if (has_unit || stated != nullptr) {
      width->fail(fmt::format(
          "this scales relative lengths, but column {} has a unit; remove one of the two",
          table.column_label(column)));
    }
    const double size = width->quantity(measures::length, bounds::positive);
    scale = {{size * column_unit(table, column, {"length", measures::none}, nullptr, "").size},
             "as shares of " + format_length(size)};
  } else if (is_relative(symbol) && !has_unit) {
    throw InputError({table.where().file},
                     fmt::format("there is no length column, only the relative length {}; add "
                                 "width = \"NUMBER UNIT\", the size that it is a share of{}",
                                 table.column_label(column),
                                 stated != nullptr ? ", in place of length_unit" : ""));
  } else {
    scale = {column_unit(table, column, request, stated, "length_unit"),
             unit_words(table, column, request, stated)};
  }
  const double factor =
      source.number("length_factor", bounds::positive, is_doubled(symbol) ? 0.5 : 1);
  scale.unit.size *= factor;
  scale.words += factor == 1     ? ""
                 : factor == 0.5 ? ", halved"
                                 : fmt::format(", times {:g}", factor);
  return scale;
}

} // namespace fissura
