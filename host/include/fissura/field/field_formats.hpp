#pragma once

#include <string>

#include "fissura/field/field.hpp"

// The readers behind `read_field`. Each takes its options from the `[field]` section.

namespace fissura {

FieldInfo read_field_table(const Settings& settings, const Setting& section, const FieldSink& sink);
FieldInfo read_calculix(LineReader lines, const Setting& section, const FieldSink& sink);
FieldInfo read_vtu(std::string content, const std::string& file, const Setting& section,
                   const FieldSink& sink);
FieldInfo specimen_field(const Setting& section, const FieldSink& sink);

/// The sizes, in SI, of the units that the section must state for a file that has none.
struct FieldUnits {
  double stress, length;

  explicit FieldUnits(const Setting& section);
};

} // namespace fissura
