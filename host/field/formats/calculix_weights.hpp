#pragma once

#include <span>
#include <vector>

#include "fissura/field/field.hpp"

namespace fissura {

/// Each integration point's share of the volume of a CalculiX element; empty if a rule with so many
/// points is not known. Where their places are known and not NaN, the shares follow the element's
/// distortion, and so the radius in an axisymmetric one.
std::vector<double> volume_shares(std::span<const Vector3> places);

} // namespace fissura
