#pragma once

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "fissura/report/chart.hpp"
#include "fissura/report/json.hpp"

namespace fissura {

using Row = std::vector<std::string>;

struct Heading {
  std::string text;
};
struct Paragraph {
  std::string text;
};
struct Verbatim {
  std::string text;
};
/// A table with an empty header is a list of names and values.
struct TextTable {
  Row header;
  std::vector<Row> rows;
};

using Block = std::variant<Heading, Paragraph, Verbatim, TextTable, Chart>;

/// Results for a person, on a terminal or a page. All its strings are plain text.
struct Document {
  std::string title;
  std::vector<Block> blocks;

  void add(const Block& block);
  void append(const Document& more) {
    blocks.insert(blocks.end(), more.blocks.begin(), more.blocks.end());
  }
  [[nodiscard]] std::vector<Chart> charts() const;
};

/// One result, for a person and for a program.
struct Presentation {
  Document document;
  Json json;
};

struct ReadingLog;
/// With a line for each table that was read, which JSON has as `tables`.
Presentation with_accounts(Presentation presentation, const ReadingLog& log);

/// With a paragraph for each warning before all else.
Document with_warnings(Document document, const std::vector<std::string>& warnings);

/// Leaves out the charts.
std::string as_text(const Document& document);
/// One file that needs no script and no network.
std::string as_html(const Document& document);
/// Its blocks alone, with no title and no style.
std::string as_html_fragment(const Document& document);

/// Throws InputError if the name is that of another format, such as PNG.
void check_page_name(const std::filesystem::path& path);
/// The same, and if the file exists and is not a page or figure that this program wrote.
void check_page_output(const std::filesystem::path& path);
/// The charts alone if the name ends in .svg, and otherwise the whole page.
void write_page(const std::filesystem::path& path, const Document& document);

} // namespace fissura
