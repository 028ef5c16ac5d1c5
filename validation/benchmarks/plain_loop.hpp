#pragma once

#include <cstdint>

#include "fissura/plan/tally.hpp"

namespace fissura {

/// The baseline: what a careful engineer would write with the standard library, for Beta toughness
/// and every other feature of a scenario. It shares no sampling code with the kernels, so tests use
/// it as a second opinion too.
Tally plain_loop(const Scenario& scenario, std::uint64_t realisations, int threads);

} // namespace fissura
