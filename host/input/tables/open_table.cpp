#include <algorithm>
#include <iterator>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/columns.hpp"
#include "heading.hpp"
#include "table_layout.hpp"
#include "workbook.hpp"
#include "zip_file.hpp"

namespace fissura {
namespace {

bool is_zip_file(const std::filesystem::path& file) {
  std::string start(4, '\0');
  // Looking into a pipe would use up its start.
  return std::filesystem::is_regular_file(file) && open_input(file)->read(start.data(), 4) &&
         start == "PK\x03\x04";
}

Sheet sheet_of(const Settings& settings, const std::filesystem::path& file, const Setting& source) {
  const std::uintmax_t size = std::filesystem::file_size(file);
  if (size > ZipFile::most_unpacked) {
    throw InputError({file.string()},
                     "this workbook is past the limit of 100 MB; save the sheet as CSV");
  }
  return read_sheet(settings.bytes_of(file), file.string(), source.find("sheet"),
                    key_advice(source, "sheet", "NAME"));
}

LineReader lines_of_sheet(const std::filesystem::path& file, const Sheet& sheet) {
  return LineReader::from_bytes(sheet.text,
                                fmt::format("{}, sheet {}", file.string(), in_quotes(sheet.name)));
}

LineReader lines_of_text(const std::filesystem::path& file, const Setting& source) {
  if (const Setting* sheet = source.find("sheet")) {
    sheet->fail(file.string() + " is not an .xlsx workbook, and has no sheets; remove this");
  }
  LineReader lines(file);
  if (const Setting* encoding = source.find("encoding")) {
    if (!lines.assume_encoding(encoding->text())) {
      encoding->fail("this encoding is not known; write a name such as windows-1250, windows-1251, "
                     "shift_jis, gbk, big5, cp850 or macintosh");
    }
  }
  return lines;
}

TableReader open_sheet(const Settings& settings, const std::filesystem::path& file,
                       const Setting& source) {
  const Sheet sheet = sheet_of(settings, file, source);
  TableReader table(lines_of_sheet(file, sheet), stated_decimal_mark(source));
  if (sheet.formulas_are_zero) {
    settings.log->warn(table.where().file +
                       ": every formula has the result 0; if that is wrong, calculate them (in "
                       "LibreOffice, with Ctrl+Shift+F9) and save the file");
  }
  if (!sheet.merged.empty()) {
    const std::size_t more = sheet.merged.size() - 1;
    table.account().note(fmt::format("repeated the value of the merged cells {}{}", sheet.merged[0],
                                     more > 0 ? fmt::format(" and of {} more", more) : ""));
  }
  return table;
}

/// A table above the one that was read may be a block of parameters, or the one that was meant.
void account_for_earlier_table(const Settings& settings, const TableReader& table) {
  const TableLayout& layout = table.layout();
  if (layout.earlier_line == 0) {
    return;
  }
  const bool would_serve = std::ranges::all_of(table.account().columns(), [&](std::size_t column) {
    return std::ranges::any_of(layout.earlier_columns, [&](const ColumnHeading& earlier) {
      return heading_key(earlier) == heading_key(layout.columns[column]);
    });
  });
  const Location header{table.where().file, layout.header_lines[0]};
  if (would_serve) {
    throw InputError(header, "above this table stands " + earlier_table(layout) +
                                 "; save the one that is meant alone, or join them");
  }
  settings.log->warn(header.text() + ": this table is read, and above it is left " +
                     earlier_table(layout));
}

} // namespace

std::optional<DecimalMark> stated_decimal_mark(const Setting& source) {
  const Setting* decimal = source.find("decimal");
  if (decimal == nullptr) {
    return std::nullopt;
  }
  if (decimal->text() != "." && decimal->text() != ",") {
    decimal->fail(R"(write "." or ",")");
  }
  return decimal->text() == "." ? DecimalMark::point : DecimalMark::comma;
}

std::string key_advice(const Setting& source, const std::string& key, const std::string& value) {
  return source.path == command_line ? fmt::format("--{} {}", key, value)
                                     : fmt::format("{} = {}", key, value);
}

Setting with_keys_of_file(const Setting& section) {
  const Setting* file = section.find("file");
  if (file == nullptr || file->kind != Setting::Kind::table) {
    return section;
  }
  Setting joined = section;
  std::erase_if(joined.items, [](const Setting& item) { return item.name == "file"; });
  for (const Setting& key : file->items) {
    if (joined.has(key.name)) {
      key.fail("this key stands beside file too; keep one of the two");
    }
    joined.items.push_back(key);
  }
  return joined;
}

Setting section_of_file(const Setting& section, const Setting& file) {
  Setting own{.name = section.name, .path = section.path, .where = section.where};
  for (const Setting& item : section.items) {
    own.items.push_back(item.name == "file" ? file : item);
    own.items.back().name = item.name;
  }
  return own;
}

std::vector<Setting> source_of_each_file(const Setting& source) {
  const Setting* files = source.find("file");
  if (files == nullptr || files->kind != Setting::Kind::list) {
    return {source};
  }
  if (files->items.empty()) {
    files->fail("the list is empty; name some files");
  }
  std::vector<Setting> sources;
  for (const Setting& file : files->items) {
    sources.push_back(section_of_file(source, file));
  }
  return sources;
}

TableReader open_table(const Settings& settings, const Setting& source) {
  const std::filesystem::path file = settings.file(
      source.kind == Setting::Kind::table ? source.need("file", "\"table.csv\"") : source);
  if (const auto held = settings.held.find(file.string()); held != settings.held.end()) {
    return TableReader(LineReader::from_bytes(*held->second, held->first), DecimalMark::point);
  }
  if (is_zip_file(file)) {
    return open_sheet(settings, file, source);
  }
  return TableReader(lines_of_text(file, source), stated_decimal_mark(source));
}

LineReader open_table_lines(const Settings& settings, const Setting& source) {
  const std::filesystem::path file = settings.file(source.need("file", "\"table.csv\""));
  return is_zip_file(file) ? lines_of_sheet(file, sheet_of(settings, file, source))
                           : lines_of_text(file, source);
}

void close_table(const Settings& settings, const TableReader& table, std::size_t rows) {
  account_for_earlier_table(settings, table);
  for (const std::string& warning : table.account().warnings()) {
    settings.log->warn(warning);
  }
  std::vector<std::string> labels;
  for (std::size_t column = 0; column < table.layout().columns.size(); ++column) {
    labels.push_back(table.column_label(column));
  }
  const std::string file = table.where().file;
  const LineReader& lines = table.lines();
  settings.log->add_account(fmt::format(
      "{}: {}{}", std::filesystem::path(file).filename().string(),
      table.account().text(rows, labels),
      lines.legacy_line() > 0 ? "; text that is not UTF-8 was taken for Windows-1252" : ""));
  if (lines.unreadable_line() > 0) {
    settings.log->warn(
        fmt::format("{}:{}: this text is neither UTF-8 nor Windows-1252, so its letters are not "
                    "shown; name its "
                    "code page with the key or option `encoding`, or save it as UTF-8",
                    file, lines.unreadable_line()));
  }
}

} // namespace fissura
