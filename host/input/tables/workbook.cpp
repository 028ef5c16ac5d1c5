#include "workbook.hpp"

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

#include <fmt/core.h>
#include <pugixml.hpp>

#include "cell_formats.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/input/text.hpp"
#include "sheet_grid.hpp"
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

/// XlsxWriter and its like store 0 as the result of every formula, and ask for the workbook to be
/// calculated when it is opened. They can be given the results, so a column in which any formula
/// has another is believed.
class StoredResults {
public:
  void add(const CellPlace& place, std::string_view stored) {
    if (stored.empty() || stored == "0") {
      zeros_.push_back(place);
    } else {
      believed_.insert(place.column);
    }
  }

  void mark_missing(SheetGrid& grid) const {
    for (const CellPlace& place : zeros_) {
      if (!believed_.contains(place.column)) {
        grid.set(place, {std::string(never_calculated)});
      }
    }
  }

  /// LibreOffice saves such a workbook without the request, but with the zeros.
  [[nodiscard]] bool are_all_zero() const { return zeros_.size() > 1 && believed_.empty(); }

private:
  std::vector<CellPlace> zeros_;
  std::set<std::size_t> believed_;
};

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
    const auto has_flag = [&](std::string_view element, const char* flag) {
      return child_named(book.document_element(), element).attribute(flag).as_bool();
    };
    epoch_ = has_flag("workbookPr", "date1904") ? Epoch::of_1904 : Epoch::of_1900;
    awaits_calculation_ = has_flag("calcPr", "fullCalcOnLoad");
    read_strings();
    read_styles();
  }

  [[nodiscard]] const std::vector<SheetEntry>& sheets() const { return sheets_; }

  Sheet read(const SheetEntry& entry) {
    pugi::xml_document sheet;
    if (!load(entry.part, sheet)) {
      zip_.fail("the sheet " + in_quotes(entry.name) + " is missing");
    }
    SheetGrid grid(file_, text_size_);
    const StoredResults results =
        read_cells(child_named(sheet.document_element(), "sheetData"), grid);
    if (awaits_calculation_) {
      results.mark_missing(grid);
    }
    std::vector<std::string> merged;
    for (const Element merge : child_named(sheet.document_element(), "mergeCells").children()) {
      const std::string_view range = merge.attribute("ref").value();
      const auto [first, last] = corners_of(range);
      if (grid.spread(first, last)) {
        merged.push_back(printable(range));
      }
    }
    return {entry.name, grid.text(), merged, !awaits_calculation_ && results.are_all_zero()};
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

  /// For a reference such as "AB12". What it lacks is taken from `otherwise`.
  [[nodiscard]] static CellPlace place_of(std::string_view reference, CellPlace otherwise) {
    const std::size_t letters =
        std::min(reference.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ"), reference.size());
    std::size_t column = 0;
    for (const char letter : reference.substr(0, std::min<std::size_t>(letters, 4))) {
      column = 26 * column + static_cast<std::size_t>(letter - 'A' + 1);
    }
    const std::string_view digits = reference.substr(letters);
    std::from_chars(digits.data(), digits.data() + digits.size(), otherwise.row);
    return {otherwise.row, column == 0 ? otherwise.column : column};
  }

  /// Of a range such as "A2:B6", or of one cell.
  [[nodiscard]] static std::pair<CellPlace, CellPlace> corners_of(std::string_view range) {
    return {place_of(range, {}), place_of(range.substr(range.find(':') + 1), {})};
  }

  StoredResults read_cells(Element data, SheetGrid& grid) const {
    StoredResults results;
    // Of a formula that fills a range, only the first cell shows that it is one.
    std::map<std::size_t, std::size_t> last_filled_rows; // By column.
    CellPlace place;
    for (const Element row : data.children()) {
      check_in();
      place = {row.attribute("r").as_ullong(place.row + 1), 0};
      for (const Element cell : children_named(row, "c")) {
        place.column = place_of(cell.attribute("r").value(), {0, place.column + 1}).column;
        if (place.column >= most_columns) {
          throw InputError({file_},
                           "a sheet is past the limit of 10,000 columns; write one point a row");
        }
        grid.set(place, content_of(cell));
        const Element formula = child_named(cell, "f");
        if (std::string_view(formula.attribute("t").value()) == "array") {
          const CellPlace last = corners_of(formula.attribute("ref").value()).second;
          for (std::size_t column = place.column; column <= std::min(last.column, most_columns);
               ++column) {
            last_filled_rows[column] = last.row;
          }
        }
        if (!formula.empty() || place.row <= last_filled_rows[place.column]) {
          results.add(place, child_named(cell, "v").child_value());
        }
      }
    }
    return results;
  }

  [[nodiscard]] SheetCell content_of(Element cell) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    const std::string value = child_named(cell, "v").child_value();
    if (type == "inlineStr") {
      return {rich_text(child_named(cell, "is"))};
    }
    if (value.empty()) {
      const bool is_formula = type != "str" && !child_named(cell, "f").empty();
      return {is_formula ? std::string(never_calculated) : ""};
    }
    if (type == "s") {
      const std::optional<std::uint64_t> index = parse_count(value);
      if (!index || *index >= strings_.size()) {
        zip_.fail("a cell's text is missing");
      }
      return {strings_[*index]};
    }
    if (type == "b") {
      return {value == "0" ? "FALSE" : "TRUE"};
    }
    if (type == "e" && !is_spreadsheet_error(value)) {
      return {"#N/A (" + value + ")"};
    }
    if (const std::optional<double> number = plain_number(value); number && type == "n") {
      const std::size_t index = cell.attribute("s").as_ullong();
      const NumberStyle style = index < styles_.size() ? styles_[index] : NumberStyle::plain;
      return {text_of_number(*number, style, epoch_), true};
    }
    return {value};
  }

  ZipFile zip_;
  std::string file_;
  std::vector<SheetEntry> sheets_;
  std::vector<std::string> strings_;
  std::vector<NumberStyle> styles_;
  Epoch epoch_ = Epoch::of_1900;
  bool awaits_calculation_ = false;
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
    return workbook.read(*found);
  }
  Sheet only;
  for (const SheetEntry& sheet : sheets) {
    Sheet own = sheet.hidden ? Sheet{} : workbook.read(sheet);
    if (!own.text.empty() && !only.text.empty()) {
      throw InputError({file},
                       fmt::format("its sheets are {}; choose one with {}", join(names), option));
    }
    if (!own.text.empty()) {
      only = std::move(own);
    }
  }
  return only;
}

} // namespace fissura
