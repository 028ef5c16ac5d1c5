#pragma once

#include <optional>

#include "bracket_words.hpp"
#include "specimen_sheet.hpp"
#include "specimens.hpp"

// Two columns of a list, between whose values each specimen broke.

namespace fissura {

/// The column that the key `lower` names. It is entered in the table's account.
std::optional<std::size_t> lower_end_column(const Setting& source, TableReader& table,
                                            std::size_t values);

/// Refuses an unused column that, by its heading and its numbers, is the other end of the values.
void refuse_unnamed_ends(const Setting& source, const TableReader& table,
                         const SpecimenSheet& sheet, const SpecimenRequest& request);

/// Whether a cell leaves its end open: it is empty, or has the like of NA or inf.
bool is_open_end(const std::string& cell);

class LowerEnds {
public:
  LowerEnds(const SpecimenSheet& sheet, const MeasuredColumn& values, std::size_t lower);

  /// Sets `survived` for a specimen whose value and censoring are known, from its row.
  void apply(std::size_t row, Fate fate, Specimen& specimen) const;

private:
  const SpecimenSheet& sheet_;
  MeasuredColumn values_;
  std::size_t lower_;
  /// Whether other rows show that an empty lower end does not stand for a measured value.
  bool empty_is_open_ = false;
};

} // namespace fissura
