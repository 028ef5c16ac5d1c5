#pragma once

#include <string>

#include "fissura/field/field.hpp"
#include "fissura/field/field_units.hpp"

// The readers behind `read_field`. Each takes its options from the `[field]` section.

namespace fissura {

FieldInfo read_field_table(const Settings& settings, const Setting& section, const FieldSink& sink);
FieldInfo read_calculix(LineReader lines, const Setting& section, const FieldSink& sink);
FieldInfo read_vtu(std::string content, const std::string& file, const Setting& section,
                   const FieldSink& sink);
FieldInfo specimen_field(const Setting& section, const FieldSink& sink);

} // namespace fissura
