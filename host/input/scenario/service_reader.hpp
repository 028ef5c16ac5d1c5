#pragma once

#include "fissura/input/settings.hpp"
#include "fissura/model/ranges.hpp"
#include "fissura/model/scenario.hpp"

namespace fissura {

/// Fills in the steps and cycles of a scenario that has its material already.
void read_service(const Settings& settings, Scenario& scenario);

/// The same with no material. `growth` is the section that may have an activation energy.
void read_service_steps(const Settings& settings, const Setting& growth, Scenario& scenario);

/// Adds the `times` of a `[run]` section.
void read_times(const Setting& section, Scenario& scenario);

} // namespace fissura
