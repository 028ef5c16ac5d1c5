#pragma once

#include "fissura/part/weakest_link.hpp"

namespace fissura {

/// The `step` or `step_number` of a section. Returns where it was given.
Location read_choice_of_step(const Setting& section, std::optional<double>& step,
                             std::optional<std::uint64_t>& step_number);

/// The `loads` of the section of a main field. Each has that section's keys unless it gives its
/// own, but for the choice of a step and for a history.
std::vector<AddedField> read_added_fields(const Settings& settings, const Setting& section);

/// Those of a table of faces, in the order of the body's, which they must match by name.
std::vector<AddedField> read_added_faces(const Settings& settings, const Setting& section,
                                         const std::vector<AddedField>& of_body);

} // namespace fissura
