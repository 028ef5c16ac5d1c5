#pragma once

#include <string>
#include <vector>

#include "fissura/archive/archive.hpp"
#include "fissura/input/settings.hpp"

namespace fissura {

/// `read_settings` for a TOML file. For an archive, or a point of a campaign, settings from which
/// `read_scenario` gives the scenario that is stored there.
Settings open_scenario(const RunPlace& place, const std::vector<std::string>& changes = {});

} // namespace fissura
