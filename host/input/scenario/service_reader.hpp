#pragma once

#include "fissura/input/settings.hpp"
#include "fissura/model/ranges.hpp"
#include "fissura/model/scenario.hpp"

namespace fissura {

/// Fills in the steps and cycles of a scenario that has its material already.
void read_service(const Settings& settings, Scenario& scenario);

/// The same with no material. `growth` is the section that may have an activation energy, and
/// `loads` are the names of the added loads, to which steps may give factors.
void read_service_steps(const Settings& settings, const Setting& growth, Scenario& scenario,
                        const std::vector<std::string>& loads = {});

/// Refuses a `factors` that is no table, or that names any other load.
void allow_loads(const Setting& factors, const std::vector<std::string>& loads);

/// Adds the `times` of a `[run]` section.
void read_times(const Setting& section, Scenario& scenario);

} // namespace fissura
