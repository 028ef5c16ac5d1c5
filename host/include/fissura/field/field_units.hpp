#pragma once

#include "fissura/input/settings.hpp"

namespace fissura {

/// The sizes, in SI, of the units that the section must state for a file that has none.
struct FieldUnits {
  double stress, length;

  explicit FieldUnits(const Setting& section)
      : stress(section.unit_of("stress_unit", measures::stress).size),
        length(section.unit_of("length_unit", measures::length).size) {}
};

} // namespace fissura
