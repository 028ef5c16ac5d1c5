#pragma once

#include "timeline.hpp"

// A higher K never slows a crack, so a history that cannot be solved lies between simpler ones.

namespace fissura {

/// A shorter history under which no crack is slower: in each stretch, each grain has its highest K
/// throughout.
Timeline harsher(const Timeline& timeline);
/// One under which none is faster: each stretch has the load that it reaches for so much of its
/// time, for that time alone.
Timeline milder(const Timeline& timeline, double share);

/// One level load under which no crack is slower: the highest, for all the loaded time.
Timeline::Stage harshest_stage(const Timeline& timeline);
/// A few under each of which none is faster: the last load, the highest and the lowest, each for
/// the time that is spent at or above it.
std::vector<Timeline::Stage> milder_stages(const Timeline& timeline);

} // namespace fissura
