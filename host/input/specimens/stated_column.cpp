#include "stated_column.hpp"

#include <algorithm>
#include <iterator>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/tables/side_columns.hpp"
#include "fissura/input/tables/table_layout.hpp"

namespace fissura {

std::string code_of(std::string_view cell) {
  const std::optional<double> number = parse_number(replace_all(std::string(cell), ",", "."));
  return number ? fmt::format("{}", *number) : lower_case(trimmed(cell));
}

std::set<std::string> codes_in(const std::vector<std::string>& cells) {
  std::set<std::string> codes;
  for (const std::string& cell : cells) {
    codes.insert(code_of(cell));
  }
  return codes;
}

bool StatedColumn::means(std::string_view cell) const {
  return std::ranges::count(codes, code_of(cell)) > 0;
}

StatedColumn stated_column(const Setting& stated, const TableReader& table,
                           const SpecimenSheet& sheet) {
  Setting name = stated;
  std::vector<std::string> codes;
  const std::size_t equals = stated.spelling.rfind('=');
  if (stated.kind == Setting::Kind::table) {
    if (stated.items.size() != 1) {
      stated.fail("write one column and its value, like { event = 2 }");
    }
    name.kind = Setting::Kind::text;
    name.spelling = stated.items[0].name;
    for (const Setting* code : stated.items[0].each()) {
      codes.push_back(code_of(code->spelling));
    }
  } else if (equals != std::string::npos &&
             std::ranges::count(table.layout().columns, stated.spelling, &ColumnHeading::name) ==
                 0) {
    name.spelling.erase(equals);
    std::vector<std::string_view> cells;
    split_cells(std::string_view(stated.spelling).substr(equals + 1), ',', cells);
    std::ranges::transform(cells, std::back_inserter(codes), code_of);
  }
  StatedColumn found{find_column(table, {}, &name).value_or(0), codes};
  sheet.refuse_errors(found.column);
  const auto is_meant = [&](const std::string& cell) { return found.means(cell); };
  if (!codes.empty() && std::ranges::none_of(sheet.column(found.column), is_meant)) {
    stated.fail(fmt::format("column {} never holds {}; write a value that it does hold",
                            table.column_label(found.column), in_quotes(join(codes))));
  }
  return found;
}

std::string advice_with_code(const Setting& source, const TableReader& table,
                             const std::string& key, std::size_t column) {
  const std::string name =
      column_advice(source, table, key, column).substr(key_advice(source, key, "").size());
  return source.path == command_line ? fmt::format("--{} {}=VALUE", key, name)
                                     : fmt::format("{} = {{ {} = VALUE }}", key, name);
}

} // namespace fissura
