#pragma once

#include <optional>
#include <vector>

#include "bracket_words.hpp"
#include "specimen_sheet.hpp"

namespace fissura {

/// Finds the columns of a list that mark specimens as only found broken. One that may do so is
/// understood or refused.
class BracketMarks {
public:
  /// `are_usable` says whether the command can take such specimens.
  BracketMarks(const Setting& source, TableReader& table, const SpecimenSheet& sheet,
               bool are_usable);

  /// What they say of a row, given whether other keys and columns make it a run-out.
  [[nodiscard]] Fate fate(std::size_t row, std::optional<bool> censored) const;

private:
  void take_stated(const Setting& stated);
  void take_flags(std::size_t column);
  void take_words(std::size_t column);
  void examine(std::size_t column);
  void mark(std::size_t row, Fate fate);
  [[noreturn]] void refuse(std::size_t row, std::size_t column) const;

  const Setting& source_;
  TableReader& table_;
  const SpecimenSheet& sheet_;
  bool are_usable_;
  std::optional<std::size_t> outcomes_; ///< The column that `censored` or `failed` names.
  bool marks_outcomes_ = false;         ///< Whether that is also the column of marks.
  std::vector<Fate> fates_;
};

} // namespace fissura
