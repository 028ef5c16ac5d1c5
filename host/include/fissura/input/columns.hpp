#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fissura/input/settings.hpp"
#include "fissura/input/table_reader.hpp"

namespace fissura {

/// A column that a reader wants. The settings `KEY` and `KEY_unit` name it and give its unit.
struct ColumnRequest {
  std::string key;
  Measure measure;
  std::vector<std::string> usual_names; ///< As `name_key` spells them.
  Bounds range = bounds::any;
  bool required = true;
  /// Whether the column may also hold 2a, or a/W with the keys `width` and `length_factor`.
  bool is_crack_length = false;
  /// Whether it depends on temperature, so that rows at several may not be pooled unasked.
  bool at_one_temperature = false;
};

/// The usual English and French names of columns that several readers want.
ColumnRequest length_column();
ColumnRequest k_column();
ColumnRequest release_rate_column();
ColumnRequest stress_column();

/// The columns that go by one of the request's usual names.
std::vector<std::size_t> usual_columns(const TableReader& table, const ColumnRequest& request);

/// The column that `chosen` names or numbers, or else the only one with a usual name.
std::optional<std::size_t> find_column(const TableReader& table, const ColumnRequest& request,
                                       const Setting* chosen);

/// The column's unit, from its heading or from `stated`; they must agree if both give one.
Unit column_unit(const TableReader& table, std::size_t column, const ColumnRequest& request,
                 const Setting* stated, const std::string& unit_key);

/// How a column's unit is written, for an account.
std::string unit_words(const TableReader& table, std::size_t column, const ColumnRequest& request,
                       const Setting* stated);
/// Its unit, from its heading and the keys of `source`. The column is entered in the table's
/// account.
Unit take_column(TableReader& table, std::size_t column, const ColumnRequest& request,
                 const Setting& source);

/// Keeps the rows that have the values of a `where` table.
class RowFilter {
public:
  static constexpr std::string_view reason = "by where";

  /// A condition on the column `spared` is not applied.
  RowFilter(const TableReader& table, const Setting* where, std::optional<std::size_t> spared = {});
  /// Enters its columns in the table's account.
  void declare(TableReader& table) const;
  [[nodiscard]] const Setting* condition_on(std::size_t column) const;
  [[nodiscard]] bool accepts(const TableReader& table) const;

private:
  std::vector<std::pair<std::size_t, const Setting*>> conditions_;
};

/// Numbers in SI, one vector a request; empty for an optional column that is absent.
struct Columns {
  static constexpr std::size_t most_rows = 4000000;

  std::vector<std::vector<double>> values;
  std::vector<std::size_t> lines;
  std::string file;

  [[nodiscard]] Location where(std::size_t row) const { return {file, lines[row]}; }
  /// Orders rows by the first column, then by the others.
  void sort();
  /// Sorts, drops repeated rows, and refuses one first value with different others.
  void make_function(const std::string& noun);
  /// The same, but two neighbouring rows with one first value are a jump. Only their order tells
  /// its two sides, so a table with jumps must be in order, rising or falling.
  void make_function_with_jumps(const std::string& noun);
};

/// The keys with which a table of settings picks these columns.
std::vector<std::string> table_keys(const std::vector<ColumnRequest>& requests);

/// The `path` of settings that stand for a command's options.
inline constexpr std::string_view command_line = "options";
/// "key = VALUE", or "--key VALUE" for those.
std::string key_advice(const Setting& source, const std::string& key, const std::string& value);

/// A section whose `file` may be a table of keys, with those keys as its own.
Setting with_keys_of_file(const Setting& section);

/// The section's keys, with this file in place of a list. That may name thousands, so it is not
/// copied.
Setting section_of_file(const Setting& section, const Setting& file);
/// The same keys for each file of a list in turn; for one file, just those.
std::vector<Setting> source_of_each_file(const Setting& source);

/// That of the key `decimal`, if the source has it.
std::optional<DecimalMark> stated_decimal_mark(const Setting& source);
/// A text file, or a sheet of a workbook.
TableReader open_table(const Settings& settings, const Setting& source);
/// The lines of the same, for a table that need not hold numbers.
LineReader open_table_lines(const Settings& settings, const Setting& source);
/// Puts its account, of which so many rows were used, in the settings' log.
void close_table(const Settings& settings, const TableReader& table, std::size_t rows);

/// Whether `source` lists the numbers themselves, and those lists.
bool lists_values(const Setting& source, const ColumnRequest& request);
Columns listed_columns(const Setting& source, const std::vector<ColumnRequest>& requests);
/// Reads an open table to its end, and closes it.
Columns read_table_columns(const Settings& settings, const Setting& source, TableReader& table,
                           const std::vector<ColumnRequest>& requests);

/// `source` is a file name, or a table with `table_keys`, in which lists may stand for the file.
Columns read_columns(const Settings& settings, const Setting& source,
                     const std::vector<ColumnRequest>& requests);

} // namespace fissura
