#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fissura/input/columns.hpp"

// Tables with a specimen a row. Unlike a curve, such a list can have counts, run-outs and fracture
// origins, each of which changes what it means.

namespace fissura {

/// A column of numbers, with what turns them into SI.
struct MeasuredColumn {
  std::size_t column = 0;
  Unit unit;
};

struct Specimen {
  double value = 0;
  double condition = 0; ///< Such as the load of an indent.
  bool censored = false;
  std::string origin; ///< Empty unless origins are wanted and the table has them.
  std::size_t line = 0;
  /// If it was only found broken at `value`: the last value that it survived, or 0 if none is
  /// known.
  std::optional<double> survived{};
};

struct SpecimenRequest {
  /// Each gives a specimen. Where there are several, some may be empty.
  std::vector<MeasuredColumn> values;
  std::optional<MeasuredColumn> condition;
  /// Whether run-outs and origins can be used. If not, a run-out is refused.
  bool takes_censoring = false;
  /// The same for specimens that were only found broken, and for the keys `left` and `lower`.
  bool takes_brackets = false;
};

/// The keys for the columns of outcomes and counts, and those of any table.
std::vector<std::string> specimen_keys();

/// One for each specimen, so that a row with a count gives that many. All values are above 0.
std::vector<Specimen> read_specimens(const Settings& settings, const Setting& source,
                                     TableReader& table, const SpecimenRequest& request);

/// The same for one quantity, in SI, from a table or from a list in the settings.
Columns read_measurements(const Settings& settings, const Setting& source,
                          const ColumnRequest& request);

} // namespace fissura
