#pragma once

#include <numbers>

#include "fissura/base/bounds.hpp"
#include "fissura/model/scenario.hpp"

// The values that the model takes, whether from a file or from a caller. In SI.

namespace fissura {

inline constexpr Bounds load_factors{0, 1e6, "from 0 to 1e6"};
inline constexpr Bounds time_range{limits::shortest_time, limits::longest_time,
                                   "from 1e-18 s to 1e24 s"};
/// The moments of a history.
inline constexpr Bounds moments{0, infinity, "0 or more, in seconds, or infinity for endurance"};

} // namespace fissura
