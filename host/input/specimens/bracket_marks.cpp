#include "bracket_marks.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/tables/heading.hpp"
#include "fissura/input/tables/side_columns.hpp"
#include "fissura/input/tables/table_layout.hpp"
#include "outcomes.hpp"
#include "stated_column.hpp"

namespace fissura {
namespace {

bool is_unseen(std::optional<Fate> fate) {
  return fate == Fate::found_broken || fate == Fate::between;
}

/// Whether "left" in this column is a kind of censoring.
bool is_about_censoring(const std::string& heading, const std::vector<std::string>& cells) {
  return announces_outcomes(heading) || std::ranges::any_of(cells, [](const std::string& cell) {
           return is_outcome_word(cell) || is_among(name_key(cell), " exact interval ");
         });
}

} // namespace

BracketMarks::BracketMarks(const Setting& source, TableReader& table, const SpecimenSheet& sheet,
                           bool are_usable)
    : source_(source), table_(table), sheet_(sheet), are_usable_(are_usable),
      fates_(sheet.rows(), Fate::unsaid) {
  for (const char* key : {"censored", "failed"}) {
    if (const Setting* stated = source.find(key)) {
      outcomes_ = stated_column(*stated, table, sheet).column;
    }
  }
  if (const Setting* stated = source.find("left")) {
    take_stated(*stated);
  }
  for (std::size_t column = 0; column < table.layout().columns.size(); ++column) {
    if (!table.account().uses(column)) {
      examine(column);
    }
  }
}

Fate BracketMarks::fate(std::size_t row, std::optional<bool> censored) const {
  const Fate own = fates_[row];
  // A code for failures makes all the rest run-outs, but for those that are marked here.
  if (!censored || (marks_outcomes_ && is_unseen(own))) {
    return own;
  }
  if (own != Fate::unsaid && !marks_outcomes_ && *censored != (own == Fate::survived)) {
    throw InputError(sheet_.where(row),
                     "one column says that this specimen broke, and another that it is a run-out; "
                     "correct one of them");
  }
  if (*censored) {
    return Fate::survived;
  }
  return own == Fate::survived ? Fate::unsaid : own;
}

void BracketMarks::mark(std::size_t row, Fate fate) {
  if (fate == Fate::unsaid || (fate == Fate::measured && is_unseen(fates_[row]))) {
    return;
  }
  if (fates_[row] != Fate::unsaid && (fates_[row] == Fate::survived) != (fate == Fate::survived)) {
    throw InputError(sheet_.where(row),
                     "two columns disagree on whether this specimen broke; correct one of them");
  }
  fates_[row] = fate;
}

void BracketMarks::take_stated(const Setting& stated) {
  const StatedColumn left = stated_column(stated, table_, sheet_);
  const std::vector<std::string>& cells = sheet_.column(left.column);
  marks_outcomes_ = outcomes_ == left.column;
  if (left.codes.empty()) {
    if (std::ranges::any_of(cells, is_unseen, fate_in)) {
      take_words(left.column);
    } else {
      take_flags(left.column);
    }
    return;
  }
  for (std::size_t row = 0; row < cells.size(); ++row) {
    const std::optional<Fate> fate =
        left.means(cells[row]) ? Fate::found_broken : fate_in(cells[row]);
    if (!fate && !outcomes_) {
      throw InputError(
          sheet_.where(row),
          fmt::format("column {} also holds {}; add {} with every value that marks a specimen "
                      "that broke, or {} with those that mark a run-out",
                      table_.column_label(left.column), in_quotes(cells[row]),
                      advice_with_code(source_, table_, "failed", left.column),
                      advice_with_code(source_, table_, "censored", left.column)));
    }
    mark(row, fate.value_or(Fate::unsaid));
  }
  table_.account().use(left.column, fmt::format("{} = {} marking those found broken",
                                                table_.column_label(left.column),
                                                printable(join(left.codes, " or "))));
}

void BracketMarks::take_flags(std::size_t column) {
  for (std::size_t row = 0; row < sheet_.rows(); ++row) {
    const std::string& cell = sheet_.column(column)[row];
    const std::optional<bool> flag = cell.empty() ? false : flag_in(cell);
    if (!flag || (*flag && !are_usable_)) {
      refuse(row, column);
    }
    mark(row, *flag ? Fate::found_broken : Fate::unsaid);
  }
  table_.account().use(column, table_.column_label(column) + " marking those found broken");
}

void BracketMarks::take_words(std::size_t column) {
  const std::vector<std::string>& cells = sheet_.column(column);
  marks_outcomes_ = marks_outcomes_ || outcomes_ == column;
  // Where failures have a word, a gap may be a run-out or an omission.
  const bool names_failures = std::ranges::count(cells, Fate::measured, fate_in) > 0;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    const std::optional<Fate> fate = fate_in(cells[row]);
    if (!fate || (is_unseen(fate) && !are_usable_) ||
        (fate == Fate::unsaid && names_failures && !outcomes_)) {
      refuse(row, column);
    }
    mark(row, *fate);
  }
  table_.account().use(column, table_.column_label(column) + " as kinds of censoring");
}

void BracketMarks::examine(std::size_t column) {
  const std::string heading = heading_key(table_.layout().columns[column]);
  const std::vector<std::string>& cells = sheet_.column(column);
  if (heads_left_censoring(heading)) {
    take_flags(column);
    return;
  }
  const std::set<std::string> different(cells.begin(), cells.end());
  const std::vector<std::string> kinds(different.begin(), different.end());
  const auto is_flag = [](const std::string& cell) { return cell.empty() || flag_in(cell); };
  if ((tells_of_unseen_failure(heading) || heading == "left") &&
      std::ranges::all_of(kinds, is_flag)) {
    // Where it is 0, the specimen may have been seen to break, or found whole.
    if (const auto first = std::ranges::find(cells, true, flag_in); first != cells.end()) {
      throw InputError(
          sheet_.where(static_cast<std::size_t>(first - cells.begin())),
          fmt::format("column {} may mark specimens that were found already broken; {}{} if it "
                      "does not",
                      table_.column_label(column),
                      are_usable_ ? fmt::format("add {} if it does, with {} too if the others did "
                                                "not break, or ",
                                                column_advice(source_, table_, "left", column),
                                                column_advice(source_, table_, "failed", column))
                                  : "only fit weibull can use those. Add ",
                      column_advice(source_, table_, "ignore", column)));
    }
    return;
  }
  if (std::ranges::any_of(kinds, tells_of_unseen_failure) ||
      (std::ranges::any_of(kinds, is_unseen, fate_in) && is_about_censoring(heading, kinds))) {
    take_words(column);
  }
}

void BracketMarks::refuse(std::size_t row, std::size_t column) const {
  const std::string fault =
      fmt::format("column {} tells of specimens that were only found broken, and here holds {}",
                  table_.column_label(column), in_quotes(sheet_.column(column)[row]));
  const std::string ignore = column_advice(source_, table_, "ignore", column);
  if (!are_usable_) {
    throw InputError(sheet_.where(row),
                     fault + "; only fit weibull can use those. Add " + ignore +
                         " to take their values as measured, knowing that this raises the result");
  }
  throw InputError(sheet_.where(row),
                   fmt::format("{}, which is not understood; add {} with the value that marks "
                               "them, or {} if none does",
                               fault, advice_with_code(source_, table_, "left", column), ignore));
}

} // namespace fissura
