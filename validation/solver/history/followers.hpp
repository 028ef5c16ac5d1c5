#pragma once

#include <span>

#include "chain_pass.hpp"

namespace fissura {

/// The time that blending saves the grains that are far quicker than the slowest, as a share of
/// that in the blends.
///
/// A blend gives a grain the mean speed of all its loads, and breaks it at once if the highest
/// does. That is right for a grain that takes many stages. A quicker one has only the loads that
/// come next, and may wait for a peak. Over thousands of grains the difference can add up.
double time_saved_by_blending(const Chain& chain, std::span<const TimePiece> pieces);

} // namespace fissura
