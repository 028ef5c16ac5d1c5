#pragma once

#include "fissura/analysis/uncertainty.hpp"

namespace fissura {

/// A table with a column for each key and a row for each draw. Throws InputError if its numbers
/// are those of another law than the scenario has.
UncertainInput read_joint_draws(const Settings& settings, const Setting& source);

} // namespace fissura
