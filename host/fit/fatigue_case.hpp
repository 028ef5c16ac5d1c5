#pragma once

#include <string>
#include <vector>

#include "fissura/fit/growth_fit.hpp"

namespace fissura {

/// The `[fatigue]` of any case, in which the caller reads `other_keys` itself.
FatigueCase read_fatigue_tests(const Settings& settings,
                               const std::vector<std::string>& other_keys);

} // namespace fissura
