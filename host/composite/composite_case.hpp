#pragma once

#include "fissura/composite/composite.hpp"
#include "fissura/input/columns.hpp"

namespace fissura {

/// A case file, as far as `life` and `design` read it alike.
struct CompositeCase {
  enum Column : std::uint8_t { x, temperature, delay, stress, width, life };

  const Setting& section;
  Composite composite;
  Columns profile;
  std::vector<Station> stations; ///< Without their stress.

  /// `wanted` is the one of the last three columns that is needed, if any.
  CompositeCase(const Settings& settings, std::optional<Column> wanted);
};

ColumnRequest life_column();

} // namespace fissura
