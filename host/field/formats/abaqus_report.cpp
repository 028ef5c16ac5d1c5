#include "abaqus_report.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/tables/table_layout.hpp"

namespace fissura {
namespace {

/// Names stand right-aligned over their columns, two or more blanks apart, and may go on in a
/// second line. That also says where values are from, which is dropped.
std::vector<std::string> column_names(const std::string& upper, const std::string& lower) {
  std::vector<std::string> names;
  for (std::size_t start = 0, from = upper.find_first_not_of(' '); from != std::string::npos;
       from = upper.find_first_not_of(' ', start)) {
    const std::size_t end = std::min(upper.find("  ", from), upper.size());
    const std::string_view below =
        trimmed(std::string_view(lower).substr(std::min(start, lower.size()), end - start));
    names.push_back(upper.substr(from, end - from) +
                    (below.empty() || below.starts_with('@') ? "" : " " + std::string(below)));
    start = end;
  }
  return names;
}

class ReportConverter {
public:
  explicit ReportConverter(LineReader lines) : lines_(std::move(lines)) {}

  LineReader convert() {
    std::string upper;
    std::string lower;
    for (std::string_view line; lines_.next(line); text_ += '\n') {
      const std::string_view content = trimmed(line);
      if (content.size() > 20 && content.find_first_not_of('-') == std::string_view::npos) {
        begin_table(trimmed(upper).empty() ? column_names(lower, "") : column_names(upper, lower));
      } else if (!content.empty()) {
        take(content);
      }
      upper = std::exchange(lower, std::string(line));
    }
    return LineReader::from_bytes(text_, lines_.where().file);
  }

private:
  void begin_table(const std::vector<std::string>& names) {
    if (names_.empty()) {
      names_ = names;
      text_ += "Step;Frame;Part;" + join(names, ";");
    } else if (names != names_) {
      throw InputError(lines_.where(), "this table has other columns than the first; report one "
                                       "position, with no limit on the page's width");
    }
    in_table_ = true;
  }

  void take(std::string_view line) {
    const auto after_colon = [&] {
      return replace_all(std::string(trimmed(line.substr(line.find(':') + 1))), ";", ",");
    };
    if (line.starts_with("Step:")) {
      step_ = after_colon();
    } else if (line.starts_with("Frame:")) {
      frame_ = after_colon();
    } else if (line.starts_with("Field Output reported")) {
      part_ = after_colon();
      part_ = part_.substr(0, part_.find('.')); // A region of a part shares its labels.
    }
    in_table_ = in_table_ && line[0] >= '0' && line[0] <= '9';
    if (in_table_) {
      split_cells(line, ' ', cells_);
      text_ += fmt::format("{};{};{}", step_, frame_, part_);
      for (const std::string_view cell : cells_) {
        text_.append(";").append(cell);
      }
    } else if (line[0] >= '0' && line[0] <= '9') {
      throw InputError(lines_.where(), "this row is under no heading; write the report again");
    }
  }

  LineReader lines_;
  std::string text_, step_ = "1", frame_ = "1", part_ = "1";
  std::vector<std::string> names_;
  std::vector<std::string_view> cells_;
  bool in_table_ = false;
};

} // namespace

TableReader abaqus_report_table(LineReader lines) {
  return TableReader(ReportConverter(std::move(lines)).convert(), DecimalMark::point);
}

} // namespace fissura
