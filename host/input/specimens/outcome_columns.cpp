#include "outcome_columns.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/tables/heading.hpp"
#include "fissura/input/tables/side_columns.hpp"
#include "fissura/input/tables/table_layout.hpp"
#include "stated_column.hpp"

namespace fissura {

OutcomeColumns::OutcomeColumns(const Settings& settings, const Setting& source, TableReader& table,
                               const SpecimenSheet& sheet, std::size_t values)
    : settings_(settings), source_(source), table_(table), sheet_(sheet), values_(values),
      censored_(sheet.rows()), counts_(sheet.rows(), 1) {
  if (source.has("censored") && source.has("failed")) {
    source.find("failed")->fail("a column of censoring is named too; keep one of the two");
  }
  if (const Setting* stated = source.find("censored")) {
    take_stated(*stated, Polarity::marks_censored);
  }
  if (const Setting* stated = source.find("failed")) {
    take_stated(*stated, Polarity::marks_failed);
  }
  if (const Setting* stated = source.find("count")) {
    take_counts(find_column(table, {}, stated).value_or(0));
  }
  for (std::size_t column = 0; column < table.layout().columns.size(); ++column) {
    if (!table.account().uses(column)) {
      examine(column);
    }
  }
}

std::string OutcomeColumns::advice(const std::string& key, std::size_t column) const {
  return column_advice(source_, table_, key, column);
}

std::string OutcomeColumns::advice_on_codes(std::size_t column) const {
  const auto with_code = [&](const std::string& key) {
    return advice_with_code(source_, table_, key, column);
  };
  return fmt::format("add {} with the value that marks a specimen that broke, {} with the one that "
                     "marks a run-out, or {} if the column says neither",
                     with_code("failed"), with_code("censored"), advice("ignore", column));
}

void OutcomeColumns::take_stated(const Setting& stated, Polarity polarity) {
  const auto [column, codes] = stated_column(stated, table_, sheet_);
  if (codes.empty()) {
    take_outcomes(column, polarity);
    return;
  }
  take_codes(column, codes, polarity);
}

void OutcomeColumns::take_codes(std::size_t column, const std::vector<std::string>& codes,
                                Polarity polarity) {
  const bool of_run_outs = polarity == Polarity::marks_censored;
  for (std::size_t row = 0; row < sheet_.rows(); ++row) {
    const bool is_marked = std::ranges::count(codes, code_of(sheet_.column(column)[row])) > 0;
    censored_[row] = is_marked == of_run_outs;
  }
  table_.account().use(column, fmt::format("{} = {} marking {}", table_.column_label(column),
                                           printable(join(codes, " or ")),
                                           of_run_outs ? "run-outs" : "failures"));
}

void OutcomeColumns::take_outcomes(std::size_t column, Polarity polarity) {
  sheet_.refuse_errors(column);
  const std::vector<std::string>& cells = sheet_.column(column);
  const std::vector<std::optional<bool>> found = censored_by(cells, polarity);
  const std::string label = table_.column_label(column);
  for (std::size_t row = 0; row < cells.size(); ++row) {
    if (!found[row]) {
      throw InputError(sheet_.where(row),
                       fmt::format("column {} holds {}, which is no known outcome; {}", label,
                                   in_quotes(cells[row]), advice_on_codes(column)));
    }
    if (censored_[row] && censored_[row] != found[row]) {
      throw InputError(sheet_.where(row),
                       fmt::format("column {} and an earlier one disagree on whether this "
                                   "specimen broke; correct one of them",
                                   label));
    }
    censored_[row] = found[row];
  }
  std::string_view meaning = "as outcomes";
  if (kind_of_outcomes(cells) == OutcomeCells::flags) {
    meaning = polarity == Polarity::marks_failed ? "marking failures" : "marking run-outs";
  }
  table_.account().use(column, fmt::format("{} {}", label, meaning));
}

void OutcomeColumns::take_counts(std::size_t column) {
  for (std::size_t row = 0; row < sheet_.rows(); ++row) {
    const double count = sheet_.number(row, column);
    if (count < 0 || count > Columns::most_rows || count != std::floor(count)) {
      throw InputError(
          sheet_.where(row),
          fmt::format(
              "column {} holds {}; write a whole number of specimens up to 4,000,000, or add {}",
              table_.column_label(column), count, advice("ignore", column)));
    }
    counts_[row] = static_cast<std::uint64_t>(count);
  }
  table_.account().use(column, table_.column_label(column) + " as counts");
}

void OutcomeColumns::examine(std::size_t column) {
  const std::string heading = heading_key(table_.layout().columns[column]);
  const std::vector<std::string>& cells = sheet_.column(column);
  if (is_among(heading, " count counts qty quantity anzahl effectif numberinstate "
                        "numberofspecimens multiplicity ") &&
      !source_.has("count")) {
    take_counts(column);
    return;
  }
  if (is_among(heading, " n number nombre frequency freq weight specimens ") &&
      !source_.has("count")) {
    refuse_if_counts(column);
    return;
  }
  if (source_.has("censored") || source_.has("failed")) {
    return;
  }
  const Polarity polarity = polarity_of(heading);
  if (polarity != Polarity::unknown || announces_outcomes(heading) || hints_at_outcomes(heading)) {
    sheet_.refuse_errors(column);
  }
  if (polarity == Polarity::marks_censored) {
    refuse_if_values(column);
  }
  // "Fracture" or "Failure" may as well head a description.
  const bool is_plain = polarity == Polarity::marks_censored || heading.ends_with("ed");
  if (polarity != Polarity::unknown &&
      (is_plain || kind_of_outcomes(cells) != OutcomeCells::other)) {
    take_outcomes(column, polarity);
  } else if (std::ranges::adjacent_find(cells, std::not_equal_to()) != cells.end()) {
    examine_unnamed(column, heading);
  }
}

void OutcomeColumns::examine_unnamed(std::size_t column, const std::string& heading) {
  const OutcomeCells kind = kind_of_outcomes(sheet_.column(column));
  const bool named = announces_outcomes(heading) || hints_at_outcomes(heading);
  const std::string label = table_.column_label(column);
  const std::string options =
      fmt::format("add {} if its 1 or yes marks a specimen that broke, {} if it marks one that "
                  "did not, or {} if it is neither",
                  advice("failed", column), advice("censored", column), advice("ignore", column));
  if (kind == OutcomeCells::other) {
    refuse_if_outcomes(column, heading);
  } else if (kind == OutcomeCells::words || (kind == OutcomeCells::letters && named)) {
    take_outcomes(column, Polarity::unknown);
  } else if (kind == OutcomeCells::letters || named) {
    throw InputError(
        {table_.where().file},
        fmt::format("column {} may say which specimens broke, but not which way round; {}", label,
                    options));
  } else {
    settings_.log->warn(fmt::format("{}: column {} holds only two values, and is not used; {}",
                                    table_.where().file, label, options));
  }
}

/// For a column whose cells are not all understood as outcomes.
void OutcomeColumns::refuse_if_outcomes(std::size_t column, const std::string& heading) const {
  const std::vector<std::string>& cells = sheet_.column(column);
  const std::string label = table_.column_label(column);
  constexpr std::size_t most_codes = 4;
  const std::set<std::string> codes = codes_in(cells);
  const bool are_numbers = std::ranges::all_of(
      codes, [](const std::string& code) { return code.empty() || plain_number(code); });
  const bool are_codes = codes.size() <= most_codes && codes.size() < cells.size() &&
                         (are_numbers ? may_head_codes(heading) : heading == "event");
  if (announces_outcomes(heading) || are_codes || std::ranges::any_of(cells, is_outcome_word)) {
    throw InputError({table_.where().file, table_.layout().header_lines[0]},
                     fmt::format("column {} may say which specimens broke, in a way that is not "
                                 "known; {}",
                                 label, advice_on_codes(column)));
  }
  std::optional<std::size_t> row;
  if (const auto note = std::ranges::find_if(cells, tells_of_survival); note != cells.end()) {
    row = static_cast<std::size_t>(note - cells.begin());
  } else if (!are_numbers) {
    row = note_on_equal_largest(column);
  }
  if (row) {
    throw InputError(sheet_.where(*row),
                     fmt::format("column {} holds {}, so this may be a run-out; add a column "
                                 "\"censored\" with 1 for run-outs and 0 for the rest, and {}",
                                 label, in_quotes(cells[*row]), advice("ignore", column)));
  }
}

/// Tests that were stopped share the largest value. A note on just those says so, in any language.
std::optional<std::size_t> OutcomeColumns::note_on_equal_largest(std::size_t column) const {
  const std::vector<std::string>& cells = sheet_.column(column);
  const auto value_of = [&](std::size_t row) {
    return sheet_.plain_value(row, values_).value_or(0);
  };
  std::size_t first = 0;
  for (std::size_t row = 1; row < cells.size(); ++row) {
    first = value_of(row) > value_of(first) ? row : first;
  }
  const std::string& note = cells[first];
  if (note.empty() || std::ranges::count(cells, note) < 2 ||
      run_out_value(sheet_.column(values_)[first])) {
    return std::nullopt;
  }
  for (std::size_t row = 0; row < cells.size(); ++row) {
    if ((cells[row] == note) != (value_of(row) == value_of(first))) {
      return std::nullopt;
    }
  }
  return first;
}

/// Run-outs are sometimes listed beside the failures, in a column of their own.
void OutcomeColumns::refuse_if_values(std::size_t column) const {
  const std::vector<std::string>& cells = sheet_.column(column);
  const auto value = std::ranges::find_if(cells, [](const std::string& cell) {
    constexpr std::uint64_t no_code = 10;
    return is_numeric(cell) && parse_count(code_of(cell)).value_or(no_code) >= no_code &&
           code_of(cell) != "-1";
  });
  if (value != cells.end()) {
    throw InputError(sheet_.where(static_cast<std::size_t>(value - cells.begin())),
                     fmt::format("column {} holds {}, which may be the value of a run-out; list "
                                 "each of those among the others, with > before it, or add {}",
                                 table_.column_label(column), in_quotes(*value),
                                 advice("ignore", column)));
  }
}

/// Specimens' own numbers are all different.
void OutcomeColumns::refuse_if_counts(std::size_t column) const {
  const std::vector<std::string>& cells = sheet_.column(column);
  const bool whole = std::ranges::all_of(
      cells, [](const std::string& cell) { return parse_count(cell).has_value(); });
  const std::size_t different = std::set(cells.begin(), cells.end()).size();
  if (whole && different > 1 && (different < cells.size() || column > 0)) {
    throw InputError({table_.where().file},
                     fmt::format("column {} may be how many specimens each row stands for; add "
                                 "{} if it is, or {} if not",
                                 table_.column_label(column), advice("count", column),
                                 advice("ignore", column)));
  }
}

} // namespace fissura
