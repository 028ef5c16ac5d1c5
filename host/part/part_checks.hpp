#pragma once

#include "fissura/part/crack_line.hpp"

// The values that the part model takes, from a file or from a caller. The checks throw InputError.

namespace fissura {

inline constexpr Bounds flaw_moduli{0.5, 1000, "from 0.5 to 1,000"};
inline constexpr Bounds fatigue_exponents{2.1, 1000, "from 2.1 to 1,000"};
inline constexpr Bounds fatigue_constants{1e-30, 1e60, "above 0"};
inline constexpr Bounds shear_constants{0.5, 100, "from 0.5 to 100"};
inline constexpr Bounds table_temperatures{0, 1e4, "from 0 K to 10,000 K"};
/// The cosine between a line's direction and its normal, which allows for two written digits.
inline constexpr double most_skew = 0.02;

/// Its reference size and how its flaws answer to stress: what a fit is given of a law.
void check_flaw_response(const std::string& name, const WeibullLaw& law);

void check_case(const WeakestLinkCase& problem);
/// All but its part.
void check_line(const CrackLineCase& problem);

} // namespace fissura
