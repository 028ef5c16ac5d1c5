#pragma once

#include "fissura/input/settings.hpp"
#include "fissura/model/scenario.hpp"

namespace fissura {

inline constexpr Bounds time_range{limits::shortest_time, limits::longest_time,
                                   "from 1e-18 s to 1e24 s"};

/// Fills in the steps and cycles of a scenario that has its material already.
void read_service(const Settings& settings, Scenario& scenario);

} // namespace fissura
