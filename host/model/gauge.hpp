#pragma once

#include "fissura/base/bounds.hpp"
#include "fissura/model/scenario.hpp"

// The stretch of a long crack over which a laboratory measures its speed and its toughness.

namespace fissura {

inline constexpr Bounds gauge_grains{1, 1e5, "from 1 to 100,000 grains"};

/// 1 mm, but from 10 to 2,000 grains.
double usual_gauge_length(const Material& material);

/// The median toughness of the toughest grain in a length, were the grains independent and alike
/// in size.
double toughest_among(const Material& material, double length);

} // namespace fissura
