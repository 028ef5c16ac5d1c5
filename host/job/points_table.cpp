// A table of points may hold no plain number at all ("2 um", a file's name), and no row of it is a
// summary, so `TableReader`, which finds a table by its numbers, would not do. Here the header
// leads.

#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/columns.hpp"
#include "fissura/input/tables/table_layout.hpp"
#include "fissura/job/points.hpp"

namespace fissura {
namespace {

using Cell = std::string;

std::vector<Cell> cells_of(std::string_view line, char separator) {
  std::vector<std::string_view> views;
  split_cells(line, separator, views);
  std::vector<Cell> cells;
  for (const std::string_view view : views) {
    cells.push_back(replace_all(std::string(view), "\"\"", "\""));
  }
  return cells;
}

/// The keys of a scenario are dotted, but for these.
bool looks_like_key(std::string_view heading) {
  const std::string_view first = heading.substr(0, heading.find('.'));
  return is_among(lower_case(first), " title material crack service run ");
}

/// The separator that parts a line into the most keys, with 0 for a single column. Empty if the
/// line has no key, and so is no header.
std::optional<char> separator_of_header(std::string_view line) {
  std::optional<char> best;
  std::pair<std::ptrdiff_t, std::size_t> most{0, 0}; // Keys, and then cells.
  for (const char separator : {'\0', ';', '\t', ',', '|', ' '}) {
    const std::vector<Cell> cells = cells_of(line, separator);
    const std::ptrdiff_t keys = std::ranges::count_if(cells, looks_like_key);
    // A blank may also be that of a unit, or of a crack's name.
    const std::pair score{keys, separator == ' ' ? 0 : cells.size()};
    if (keys > 0 && score > most) {
      most = score;
      best = separator;
    }
  }
  return best;
}

bool is_row_of_units(const std::vector<Cell>& cells) {
  return std::ranges::all_of(cells, [](const Cell& cell) {
    const std::size_t brackets = cell.starts_with('[') || cell.starts_with('(') ? 1 : 0;
    return cell.empty() ||
           (!is_numeric(cell) && parse_unit(cell.substr(brackets, cell.size() - 2 * brackets)));
  });
}

class PointsTable {
public:
  explicit PointsTable(LineReader lines) : file_(lines.where().file) {
    for (std::string_view line; lines.next(line);) {
      if (is_filler(line) || lower_case(line.substr(0, 4)) == "sep=") {
        if (!columns_.empty() && line.find_first_of("-=_") == std::string_view::npos) {
          empty_lines_.push_back(lines.line_number());
        }
        continue;
      }
      if (columns_.empty()) {
        try_as_header(line, lines.line_number());
      } else {
        add_row(line, lines.line_number());
      }
    }
    if (columns_.empty()) {
      throw InputError({file_}, "no line names a key of the scenario; head each column with one, "
                                "like material.growth.exponent");
    }
    if (places_.empty()) {
      throw InputError({file_, header_line_}, "no row follows this header; add one for each point");
    }
    std::erase_if(empty_lines_, [&](std::size_t line) { return line > places_.back().line; });
    if (columns_.size() == 1 && !empty_lines_.empty()) {
      throw InputError(
          {file_, empty_lines_[0]},
          "this row is empty, and may be a point with no value; fill it in or remove it");
    }
  }

  /// Those that are named, and one without a heading that only numbers the rows.
  void leave_columns(const Setting* ignored) {
    for (const Setting* name :
         ignored != nullptr ? ignored->each() : std::vector<const Setting*>()) {
      if (std::ranges::count(columns_, name->text(), &GivenColumn::heading) == 0) {
        name->fail(file_ + " has no such column; write its heading");
      }
      left_.push_back(name->text());
    }
    for (const GivenColumn& column : columns_) {
      const bool is_nameless = column.heading.empty() || column.heading.starts_with("Unnamed: ");
      const bool is_index = std::ranges::all_of(
          column.cells, [](const Cell& cell) { return cell.empty() || parse_count(cell); });
      if (is_nameless && is_index && (&column == columns_.data() || column.cells[0].empty())) {
        left_.push_back(column.heading);
      }
    }
    std::erase_if(columns_, [&](const GivenColumn& column) {
      return std::ranges::count(left_, column.heading) > 0;
    });
    for (const GivenColumn& column : columns_) {
      if (!looks_like_key(column.heading)) {
        throw InputError({file_, header_line_},
                         fmt::format("the column {0} is not a key of a scenario; write one like "
                                     "crack.scale, or leave the column out with --ignore {0}",
                                     in_quotes(column.heading)));
      }
    }
  }

  /// Rewrites numbers as a scenario has them. The table has one decimal mark, which `stated` gives
  /// or else its numbers show.
  void settle_numbers(std::optional<DecimalMark> stated) {
    const std::optional<DecimalMark> mark = stated ? stated : mark_shown();
    for (GivenColumn& column : columns_) {
      for (std::size_t row = 0; row < places_.size() && !takes_text(column.heading); ++row) {
        column.cells[row] = with_plain_number(column.cells[row], mark, places_[row]);
      }
    }
  }

  [[nodiscard]] Points points() const { return listed_points(columns_, places_); }

  [[nodiscard]] std::string account() const {
    std::string text = fmt::format("{}: {} point{} over {} key{}",
                                   std::filesystem::path(file_).filename().string(),
                                   format_count(places_.size()), places_.size() == 1 ? "" : "s",
                                   columns_.size(), columns_.size() == 1 ? "" : "s");
    for (const std::string& heading : left_) {
      text += "; left the column " + (heading.empty() ? "of row numbers" : in_quotes(heading));
    }
    if (!skipped_lines_.empty()) {
      text +=
          "; left comments, or text above the header, in line " + format_stretches(skipped_lines_);
    }
    if (!empty_lines_.empty()) {
      text += "; left empty rows, which are no points, in line " + format_stretches(empty_lines_);
    }
    return text;
  }

private:
  /// NumPy writes a header as a comment.
  void try_as_header(std::string_view line, std::size_t number) {
    line.remove_prefix(std::min(line.find_first_not_of("# "), line.size()));
    const std::optional<char> separator = separator_of_header(line);
    if (!separator) {
      skipped_lines_.push_back(number);
      return;
    }
    separator_ = *separator;
    header_line_ = number;
    for (const Cell& heading : cells_of(line, separator_)) {
      columns_.push_back({heading, {}});
    }
  }

  void add_row(std::string_view line, std::size_t number) {
    // "#3" may be a label. It is left to be read as a row, and refused if it is none.
    const bool may_be_label = line.starts_with('#') && line.find_first_not_of("# ") == 1;
    if (is_comment(line) && !may_be_label) {
      skipped_lines_.push_back(number);
      return;
    }
    std::vector<Cell> cells = cells_of(line, separator_);
    if (cells.size() > columns_.size()) {
      throw InputError(
          {file_, number},
          fmt::format("this row has {} cells where the header has {}; put a value that "
                      "holds the separator, such as a list, in double quotes",
                      cells.size(), columns_.size()));
    }
    cells.resize(columns_.size());
    if (places_.empty() && !has_units_ && is_row_of_units(cells)) {
      add_units(cells, number);
      return;
    }
    for (std::size_t column = 0; column < cells.size(); ++column) {
      columns_[column].cells.push_back(std::move(cells[column]));
    }
    places_.push_back({file_, number});
  }

  void add_units(const std::vector<Cell>& units, std::size_t line) {
    has_units_ = true;
    for (std::size_t column = 0; column < units.size(); ++column) {
      const Cell& unit = units[column];
      std::string& heading = columns_[column].heading;
      if (unit.empty() || !looks_like_key(heading)) {
        continue;
      }
      if (heading.ends_with(']') || heading.ends_with(')')) {
        throw InputError({file_, line}, "this row gives a unit to " + in_quotes(heading) +
                                            ", which has one; keep one of the two");
      }
      const bool has_brackets = unit.starts_with('[') || unit.starts_with('(');
      heading += has_brackets ? " " + unit : " [" + unit + "]";
    }
  }

  /// What a cell's number is under each mark, and the unit after it. Text has neither.
  struct Readings {
    std::optional<double> with_point, with_comma;
    std::string digits, unit;

    explicit Readings(const Cell& cell) {
      // The longest start that is a number under either mark, and leaves a unit or nothing.
      constexpr std::size_t longest_number = 40;
      for (std::size_t end = std::min(cell.size(), longest_number); end > 0; --end) {
        digits = trimmed(std::string_view(cell).substr(0, end));
        unit = trimmed(std::string_view(cell).substr(end));
        if (is_numeric(digits) && (unit.empty() || parse_unit_for(unit, measures::force))) {
          with_point = parse_number(digits);
          with_comma = parse_number(digits, DecimalMark::comma);
          return;
        }
      }
    }
  };

  [[nodiscard]] std::optional<DecimalMark> mark_shown() const {
    for (const GivenColumn& column : columns_) {
      for (const Cell& cell : column.cells) {
        const Readings read(cell);
        if (!takes_text(column.heading) &&
            read.with_point.has_value() != read.with_comma.has_value()) {
          return read.with_point ? DecimalMark::point : DecimalMark::comma;
        }
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] Cell with_plain_number(const Cell& cell, std::optional<DecimalMark> mark,
                                       const Location& where) const {
    const Readings read(cell);
    if (!read.with_point && !read.with_comma) {
      return cell;
    }
    // Among semicolons, "1.500" may as well be a thousand and a half.
    const bool may_have_commas = separator_ == ';' || cell.find(',') != Cell::npos;
    if (!mark && may_have_commas && read.with_point != read.with_comma) {
      throw InputError(where, in_quotes(cell) + " could be read in two ways; name the decimal mark "
                                                "with --decimal . or --decimal ,");
    }
    const std::optional<double> number =
        mark == DecimalMark::comma ? read.with_comma : read.with_point;
    if (!number) {
      throw InputError(where, in_quotes(cell) +
                                  " has another decimal mark than the table; use one throughout");
    }
    if (plain_number(read.digits) == number) { // Its digits stay, as a seed may need them all.
      return cell;
    }
    return fmt::format("{}{}{}", *number, read.unit.empty() ? "" : " ", read.unit);
  }

  std::string file_;
  char separator_ = 0;
  std::size_t header_line_ = 0;
  bool has_units_ = false;
  std::vector<GivenColumn> columns_;
  std::vector<Location> places_;
  std::vector<std::string> left_;
  std::vector<std::size_t> skipped_lines_, empty_lines_;
};

} // namespace

Points read_points(const Settings& settings, const Setting& source) {
  PointsTable table(open_table_lines(settings, source));
  table.leave_columns(source.find("ignore"));
  table.settle_numbers(stated_decimal_mark(source));
  Points points = table.points();
  settings.log->add_account(table.account());
  return points;
}

} // namespace fissura
