#pragma once

#include <optional>

#include "bracket_ends.hpp"
#include "bracket_marks.hpp"
#include "outcome_columns.hpp"

namespace fissura {

/// Reads how each test of a list ended, from its value and the columns beside it.
class SpecimenEnds {
public:
  /// `lower` is the column of the last values survived.
  SpecimenEnds(const Settings& settings, const Setting& source, TableReader& table,
               const SpecimenSheet& sheet, const SpecimenRequest& request,
               std::optional<std::size_t> lower);

  /// With no condition and no origin.
  [[nodiscard]] Specimen specimen(std::size_t row, const MeasuredColumn& measured) const;
  [[nodiscard]] std::uint64_t count(std::size_t row) const { return outcomes_.count(row); }
  [[nodiscard]] double positive_number(std::size_t row, const MeasuredColumn& measured) const;

private:
  [[nodiscard]] double in_range(double number, std::size_t row,
                                const MeasuredColumn& measured) const;
  /// What the other columns say, with what the cell of the value adds.
  [[nodiscard]] Fate fate(std::size_t row, const std::string& cell) const;

  const Setting& source_;
  const TableReader& table_;
  const SpecimenSheet& sheet_;
  bool takes_brackets_;
  std::optional<std::size_t> lower_;
  BracketMarks marks_; ///< Before `outcomes_`, which examines the columns that it leaves.
  OutcomeColumns outcomes_;
  std::optional<LowerEnds> lower_ends_;
};

} // namespace fissura
