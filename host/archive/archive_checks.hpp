#pragma once

#include "fissura/model/scenario.hpp"

namespace fissura {

/// Throws InputError unless the results of a scenario can be archived as what they are, and read
/// back.
void check_archivable(const Scenario& scenario);

} // namespace fissura
