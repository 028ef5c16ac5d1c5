#pragma once

#include <vector>

#include "fissura/part/weakest_link.hpp"

namespace fissura {

/// For each modulus, the volume or area that has the field's risk when it is all under uniaxial
/// tension equal to the field's largest principal stress. A mesh is refined for `usual_modulus`.
std::vector<double> effective_sizes(const Field& field, WeibullLaw law,
                                    const std::vector<double>& moduli, double usual_modulus);

} // namespace fissura
