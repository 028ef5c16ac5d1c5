#include "specimen_sheet.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "bracket_ends.hpp"
#include "fissura/base/format.hpp"
#include "fissura/input/tables/heading.hpp"
#include "fissura/input/tables/summary_rows.hpp"
#include "fissura/input/tables/table_layout.hpp"

namespace fissura {
namespace {

template <class Item> void erase_rows(std::vector<Item>& items, const std::vector<bool>& unwanted) {
  std::vector<Item> kept;
  for (std::size_t row = 0; row < items.size(); ++row) {
    if (!unwanted[row]) {
      kept.push_back(std::move(items[row]));
    }
  }
  items = std::move(kept);
}

enum class LabelKind : std::uint8_t { missing, numbered, worded };

LabelKind kind_of_label(const std::string& label) {
  return label.empty()                                            ? LabelKind::missing
         : label.find_first_of("0123456789") != std::string::npos ? LabelKind::numbered
                                                                  : LabelKind::worded;
}

} // namespace

SpecimenSheet::SpecimenSheet(const Settings& settings, const Setting& source, TableReader& table,
                             const std::vector<std::size_t>& values,
                             std::optional<std::size_t> spared)
    : table_(table), cells_(table.layout().columns.size()) {
  const RowFilter filter(table, source.find("where"), spared);
  filter.declare(table);
  while (table.next_row()) {
    if (!filter.accepts(table)) {
      table.set_aside(RowFilter::reason);
      continue;
    }
    if (rows() == Columns::most_rows || rows() * cells_.size() > 5 * Columns::most_rows) {
      throw InputError(table.where(),
                       "past the limit of 4,000,000 rows or 20,000,000 cells; export fewer");
    }
    for (std::size_t column = 0; column < cells_.size(); ++column) {
      cells_[column].emplace_back(table.text(column));
    }
    lines_.push_back(table.line_number());
    after_summary_.push_back(table.follows_summary());
  }
  drop_short_ends(values);
  if (!source.has("summaries") || source.choice("summaries", {"find", "labelled"}) == 0) {
    drop_rows_among_summaries(values[0]);
    drop_summaries_by_value(settings, source, values[0]);
    warn_of_odd_last_row(settings, values[0]);
  }
}

double SpecimenSheet::number(std::size_t row, std::size_t column) const {
  const std::string& cell = cells_[column][row];
  return table_.number_in(run_out_value(cell).value_or(cell), column, lines_[row]);
}

std::optional<double> SpecimenSheet::plain_value(std::size_t row, std::size_t column) const {
  const std::string& cell = cells_[column][row];
  const char shape = shape_of_cell(cell);
  const bool holds_durations = table_.account().uses(column) ||
                               heading_unit(table_.layout().columns[column], measures::time);
  if (shape != shapes::number && (shape != shapes::clock || !holds_durations)) {
    return std::nullopt;
  }
  return table_.number_in(upper_limit_value(cell).value_or(run_out_value(cell).value_or(cell)),
                          column, lines_[row]);
}

void SpecimenSheet::refuse_errors(std::size_t column) const {
  for (std::size_t row = 0; row < rows(); ++row) {
    if (is_spreadsheet_error(cells_[column][row])) {
      table_.refuse(cells_[column][row], column, lines_[row]);
    }
  }
}

void SpecimenSheet::set_aside(const std::vector<bool>& unwanted, std::string_view reason) {
  if (std::ranges::count(unwanted, true) == 0) {
    return;
  }
  for (std::size_t row = 0; row < rows(); ++row) {
    if (unwanted[row]) {
      table_.account().set_aside(reason, lines_[row]);
    }
  }
  for (std::vector<std::string>& column : cells_) {
    erase_rows(column, unwanted);
  }
  erase_rows(lines_, unwanted);
  erase_rows(after_summary_, unwanted);
}

/// Batches side by side need not be equally long.
void SpecimenSheet::drop_short_ends(const std::vector<std::size_t>& values) {
  std::vector<bool> unwanted(rows());
  const auto is_empty = [&](std::size_t row) {
    return std::ranges::all_of(values,
                               [&](std::size_t column) { return cells_[column][row].empty(); });
  };
  for (std::size_t row = rows(); row-- > 0 && is_empty(row);) {
    unwanted[row] = true;
  }
  set_aside(unwanted, past_the_end);
}

/// The rows whose first cell is unlike that of most.
std::vector<bool> SpecimenSheet::odd_labels(std::size_t value) const {
  std::map<LabelKind, std::size_t> counts;
  for (const std::string& label : cells_[0]) {
    ++counts[kind_of_label(label)];
  }
  std::vector<bool> odd(rows());
  for (std::size_t row = 0; row < rows() && value != 0; ++row) {
    odd[row] = 2 * counts[kind_of_label(cells_[0][row])] < rows();
  }
  return odd;
}

/// A row with a label of another kind than the specimens', just after a mean or the like, is one
/// more statistic, whatever it is called.
void SpecimenSheet::drop_rows_among_summaries(std::size_t value) {
  std::vector<bool> unwanted = odd_labels(value);
  for (std::size_t row = 0; row < rows(); ++row) {
    unwanted[row] = unwanted[row] && (after_summary_[row] || (row > 0 && unwanted[row - 1]));
  }
  set_aside(unwanted, "among summaries, and not labelled like a specimen");
}

/// It may be a statistic under a name that is not known.
void SpecimenSheet::warn_of_odd_last_row(const Settings& settings, std::size_t value) const {
  if (rows() > 0 && odd_labels(value).back()) {
    settings.log->warn(where(rows() - 1).text() +
                       ": this last row is not labelled like the others, but is taken for a "
                       "specimen; if it is none, start its line with \"# \"");
  }
}

void SpecimenSheet::drop_summaries_by_value(const Settings& settings, const Setting& source,
                                            std::size_t value) {
  const std::vector<bool> odd = odd_labels(value);
  std::vector<ListedValue> listed;
  std::vector<std::size_t> listed_rows;
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::string& cell = cells_[value][row];
    if (!is_open_end(cell) && !upper_limit_value(cell)) {
      // A gap between rows means nothing where there are many.
      const bool set_off = row >= 2 && lines_[row] > lines_[row - 1] + 1 && row + 6 >= rows() &&
                           lines_[row - 1] == lines_[0] + row - 1;
      listed.push_back({number(row, value), resolution_of(cell), odd[row] || set_off});
      listed_rows.push_back(row);
    }
  }
  const SummaryBlock block = likeliest_summary(listed);
  if (block.chance < 2e-3) {
    std::vector<bool> unwanted(rows());
    for (std::size_t index = block.first; index < block.first + block.size; ++index) {
      unwanted[listed_rows[index]] = true;
    }
    settings.log->warn(
        fmt::format("{}: left out {} row{} from here, as statistics of the others; to take every "
                    "row without a label such as Mean for a specimen, add {}",
                    where(listed_rows[block.first]).text(), block.size, block.size == 1 ? "" : "s",
                    key_advice(source, "summaries", "\"labelled\"")));
    set_aside(unwanted, "summaries, by their values");
  } else if (block.chance < 0.5) {
    settings.log->warn(where(listed_rows[block.first]).text() +
                       ": this value is the mean or deviation of the others, but is taken for a "
                       "specimen; if it is not one, remove the row");
  }
}

} // namespace fissura
