#pragma once

#include "fissura/cleavage/cleavage.hpp"

// The values that Beremin's model takes, from a file or from a caller. The checks throw InputError.

namespace fissura {

inline constexpr Bounds beremin_moduli{0.5, 1000, "from 0.5 to 1,000"};
inline constexpr Bounds strain_range{0, 100, "from 0 to 100"};

/// Its modulus, scale and nucleation rate may be 0, as they are before a calibration.
void check_beremin_law(const BereminLaw& law);

void check_case(const CleavageCase& problem);

} // namespace fissura
