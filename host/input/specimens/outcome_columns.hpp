#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "outcomes.hpp"
#include "specimen_sheet.hpp"

namespace fissura {

/// Finds out from the other columns of a list which specimens broke, and how many a row stands for.
/// A column that may say so is understood or refused.
class OutcomeColumns {
public:
  /// `values` is the column of measurements.
  OutcomeColumns(const Settings& settings, const Setting& source, TableReader& table,
                 const SpecimenSheet& sheet, std::size_t values);

  /// Empty if no column says.
  [[nodiscard]] std::optional<bool> censored(std::size_t row) const { return censored_[row]; }
  [[nodiscard]] std::uint64_t count(std::size_t row) const { return counts_[row]; }

private:
  [[nodiscard]] std::string advice(const std::string& key, std::size_t column) const;
  [[nodiscard]] std::string advice_on_codes(std::size_t column) const;

  void take_stated(const Setting& stated, Polarity polarity);
  void take_codes(std::size_t column, const std::vector<std::string>& codes, Polarity polarity);
  void take_outcomes(std::size_t column, Polarity polarity);
  void take_counts(std::size_t column);

  void examine(std::size_t column);
  void examine_unnamed(std::size_t column, const std::string& heading);
  void refuse_if_outcomes(std::size_t column, const std::string& heading) const;
  void refuse_if_values(std::size_t column) const;
  void refuse_if_counts(std::size_t column) const;
  [[nodiscard]] std::optional<std::size_t> note_on_equal_largest(std::size_t column) const;

  const Settings& settings_;
  const Setting& source_;
  TableReader& table_;
  const SpecimenSheet& sheet_;
  std::size_t values_;
  std::vector<std::optional<bool>> censored_;
  std::vector<std::uint64_t> counts_;
};

} // namespace fissura
