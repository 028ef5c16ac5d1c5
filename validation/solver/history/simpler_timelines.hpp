#pragma once

#include "timeline.hpp"

// A higher K never slows a crack, so any history lies between constant loads.

namespace fissura {

/// One level load under which no crack is slower: the highest, for all the loaded time.
Timeline::Stage harshest_stage(const Timeline& timeline);
/// A few under each of which none is faster: the last load, the highest and the lowest, each for
/// the time that is spent at or above it.
std::vector<Timeline::Stage> milder_stages(const Timeline& timeline);

} // namespace fissura
