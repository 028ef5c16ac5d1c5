#include "workbook.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>
#include <pugixml.hpp>

#include "fissura/base/format.hpp"
#include "fissura/input/text.hpp"
#include "table_layout.hpp"
#include "zip_file.hpp"

namespace fissura {
namespace {

using Element = pugi::xml_node;

/// Some writers put a namespace prefix on every name.
std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

std::vector<Element> children_named(Element parent, std::string_view name) {
  std::vector<Element> found;
  for (const Element child : parent.children()) {
    if (local_name(child.name()) == name) {
      found.push_back(child);
    }
  }
  return found;
}

Element child_named(Element parent, std::string_view name) {
  return parent.find_child([&](Element child) { return local_name(child.name()) == name; });
}

/// Text is one run or several. Runs above or below the line get the characters that mean the same.
std::string rich_text(Element item) {
  std::string text = child_named(item, "t").child_value();
  for (const Element run : children_named(item, "r")) {
    const std::string_view place =
        child_named(child_named(run, "rPr"), "vertAlign").attribute("val").value();
    text.append(place == "superscript" ? "^" : "").append(child_named(run, "t").child_value());
  }
  return replace_all(text, "_x000D_", "");
}

enum class NumberStyle : std::uint8_t { plain, percent, date };

/// `code` is that of a format of the workbook's own. The rest are numbered by the standard.
NumberStyle number_style(int format, std::string_view code) {
  std::string marks; // Without literal text, colours and conditions.
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (code[at] == '"' || code[at] == '[') {
      at = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
    } else if (code[at] == '\\' || code[at] == '_') {
      ++at;
    } else {
      marks += code[at];
    }
  }
  if (format == 9 || format == 10 || marks.find('%') != std::string::npos) {
    return NumberStyle::percent;
  }
  const bool date = (format >= 14 && format <= 22) || (format >= 45 && format <= 47) ||
                    lower_case(marks).find_first_of("ydhs") != std::string::npos;
  return date ? NumberStyle::date : NumberStyle::plain;
}

std::string quoted_cell(std::string text) {
  std::ranges::replace_if(
      text, [](char letter) { return letter >= 0 && letter < ' '; }, ' ');
  return "\"" + replace_all(text, "\"", "\"\"") + "\"";
}

struct SheetEntry {
  std::string name, part;
  bool hidden;
};

class Workbook {
public:
  Workbook(std::string_view bytes, const std::string& file) : zip_(bytes, file), file_(file) {
    pugi::xml_document links;
    pugi::xml_document book;
    if (!load("xl/workbook.xml", book) || !load("xl/_rels/workbook.xml.rels", links)) {
      zip_.fail("it has no list of sheets");
    }
    std::map<std::string, std::string> parts;
    for (const Element link : links.document_element().children()) {
      const std::string target = link.attribute("Target").value();
      parts[link.attribute("Id").value()] =
          target.starts_with('/') ? target.substr(1) : "xl/" + target;
    }
    for (const Element sheet : child_named(book.document_element(), "sheets").children()) {
      const pugi::xml_attribute link = sheet.find_attribute(
          [](pugi::xml_attribute attribute) { return local_name(attribute.name()) == "id"; });
      const std::string_view state = sheet.attribute("state").as_string("visible");
      sheets_.push_back({sheet.attribute("name").value(), parts[link.value()], state != "visible"});
    }
    read_strings();
    read_styles();
  }

  [[nodiscard]] const std::vector<SheetEntry>& sheets() const { return sheets_; }

  std::string text_of(const SheetEntry& entry) {
    pugi::xml_document sheet;
    if (!load(entry.part, sheet)) {
      zip_.fail("the sheet " + in_quotes(entry.name) + " is missing");
    }
    std::map<std::size_t, std::map<std::size_t, std::string>> rows;
    std::size_t number = 0;
    in_percent_.assign(most_columns, false);
    for (const Element row : child_named(sheet.document_element(), "sheetData").children()) {
      number = row.attribute("r").as_ullong(number + 1);
      std::size_t column = 0;
      for (const Element cell : children_named(row, "c")) {
        column = column_of(cell.attribute("r").value(), column + 1);
        if (std::string content = content_of(cell, column); !content.empty()) {
          grow(content.size() + 1);
          rows[number][column] = std::move(content);
        }
      }
    }
    return lines_of(rows);
  }

private:
  bool load(const std::string& part, pugi::xml_document& document) {
    const std::optional<std::string> xml = zip_.read(part);
    if (xml && !document.load_buffer(xml->data(), xml->size(),
                                     pugi::parse_default | pugi::parse_ws_pcdata_single)) {
      zip_.fail("a part of it is not well-formed");
    }
    return xml.has_value();
  }

  void read_strings() {
    pugi::xml_document strings;
    load("xl/sharedStrings.xml", strings);
    for (const Element item : children_named(strings.document_element(), "si")) {
      strings_.push_back(rich_text(item));
    }
  }

  void read_styles() {
    pugi::xml_document styles;
    load("xl/styles.xml", styles);
    std::map<int, std::string> codes;
    for (const Element format : child_named(styles.document_element(), "numFmts").children()) {
      codes[format.attribute("numFmtId").as_int()] = format.attribute("formatCode").value();
    }
    for (const Element style : child_named(styles.document_element(), "cellXfs").children()) {
      const int format = style.attribute("numFmtId").as_int();
      styles_.push_back(number_style(format, codes[format]));
    }
  }

  /// From 1, for a reference such as "AB12".
  [[nodiscard]] std::size_t column_of(std::string_view reference, std::size_t otherwise) const {
    std::size_t column = 0;
    for (const char letter : reference.substr(0, 4)) {
      column = letter >= 'A' && letter <= 'Z'
                   ? 26 * column + static_cast<std::size_t>(letter - 'A' + 1)
                   : column;
    }
    column = column == 0 ? otherwise : column;
    if (column >= most_columns) {
      throw InputError({file_},
                       "a sheet is past the limit of 10,000 columns; write one point a row");
    }
    return column;
  }

  std::string content_of(Element cell, std::size_t column) {
    const std::string_view type = cell.attribute("t").as_string("n");
    std::string value = child_named(cell, "v").child_value();
    if (type == "n" && !value.empty()) {
      return number_of(cell, value, column);
    }
    if (type == "s" && !value.empty()) {
      const std::optional<std::uint64_t> index = parse_count(value);
      if (!index || *index >= strings_.size()) {
        zip_.fail("a cell's text is missing");
      }
      value = strings_[*index];
    } else if (type == "inlineStr") {
      value = rich_text(child_named(cell, "is"));
    } else if (type == "b") {
      value = value == "0" ? "FALSE" : "TRUE";
    } else if (type != "str" && value.empty() && !child_named(cell, "f").empty()) {
      value = "#N/A (a formula that was never calculated)";
    }
    in_percent_[column] = in_percent_[column] || value.find('%') != std::string::npos;
    return trimmed(value).empty() ? "" : quoted_cell(value);
  }

  /// A cell that shows 50 % holds 0.5, but under a heading in % it means 50.
  [[nodiscard]] std::string number_of(Element cell, const std::string& value,
                                      std::size_t column) const {
    const std::size_t index = cell.attribute("s").as_ullong();
    const NumberStyle style = index < styles_.size() ? styles_[index] : NumberStyle::plain;
    const std::optional<double> number = plain_number(value);
    if (!number || style == NumberStyle::date) {
      return quoted_cell(number ? "(a date)" : value);
    }
    const bool percent = style == NumberStyle::percent && in_percent_[column];
    const std::string text = fmt::format("{:.15g}", *number * (percent ? 100 : 1));
    // Three decimals could be taken for a group of thousands.
    const bool three = text.size() > 4 && text[text.size() - 4] == '.';
    return three ? text + "0" : text;
  }

  /// Shared text, and cells far apart, can make a table much larger than its file.
  void grow(std::size_t bytes) {
    text_size_ += bytes;
    if (bytes > ZipFile::most_unpacked || text_size_ > ZipFile::most_unpacked) {
      throw InputError(
          {file_}, "as a table, this workbook is past the limit of 100 MB; save the sheet as CSV");
    }
  }

  std::string lines_of(const std::map<std::size_t, std::map<std::size_t, std::string>>& rows) {
    std::size_t leftmost = most_columns;
    for (const auto& [number, cells] : rows) {
      leftmost = std::min(leftmost, cells.begin()->first);
    }
    std::string text;
    std::size_t line = 1;
    for (const auto& [number, cells] : rows) {
      const std::size_t skipped = number - std::min(number, line);
      grow(skipped);
      grow(cells.rbegin()->first);
      text.append(skipped, '\n');
      std::size_t column = leftmost;
      for (const auto& [own, content] : cells) {
        text.append(own - column, ';').append(content);
        column = own;
      }
      text += ";\n";
      line = number + 1;
    }
    return text;
  }

  ZipFile zip_;
  std::string file_;
  std::vector<SheetEntry> sheets_;
  std::vector<std::string> strings_;
  std::vector<NumberStyle> styles_;
  std::vector<bool> in_percent_; ///< By column, whether text above has a per-cent sign.
  std::size_t text_size_ = 0;
};

} // namespace

Sheet read_sheet(std::string_view bytes, const std::string& file, const Setting* wanted,
                 const std::string& option) {
  Workbook workbook(bytes, file);
  const std::vector<SheetEntry>& sheets = workbook.sheets();
  std::vector<std::string> names;
  for (const SheetEntry& sheet : sheets) {
    names.push_back(in_quotes(sheet.name));
  }
  if (wanted != nullptr) {
    auto found = std::ranges::find(sheets, lower_case(wanted->spelling),
                                   [](const SheetEntry& sheet) { return lower_case(sheet.name); });
    const std::uint64_t number = parse_count(wanted->spelling).value_or(0);
    if (found == sheets.end() && number >= 1 && number <= sheets.size()) {
      found = sheets.begin() + static_cast<std::ptrdiff_t>(number - 1);
    }
    if (found == sheets.end()) {
      wanted->fail(fmt::format("{} has no such sheet; write one of {}", file, join(names)));
    }
    return {found->name, workbook.text_of(*found)};
  }
  Sheet only;
  for (const SheetEntry& sheet : sheets) {
    std::string text = sheet.hidden ? "" : workbook.text_of(sheet);
    if (!text.empty() && !only.text.empty()) {
      throw InputError({file},
                       fmt::format("its sheets are {}; choose one with {}", join(names), option));
    }
    if (!text.empty()) {
      only = {sheet.name, std::move(text)};
    }
  }
  return only;
}

} // namespace fissura
