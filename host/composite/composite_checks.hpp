#pragma once

#include "fissura/composite/composite.hpp"

// The values that the composite model takes, from a file or from a caller. The checks throw
// InputError.

namespace fissura {

inline constexpr Bounds kelvin{1, 1e4, "from 1 K to 10,000 K"};
inline constexpr Bounds fibre_fractions{1e-6, 1, "above 0 and at most 1"};
inline constexpr Bounds fibre_exponents{
    2 + 1e-9, 100,
    "above 2 and at most 100: the life formula and the rupture constant hold only for n > 2"};
inline constexpr Bounds rupture_constants{1e-300, 1e300, "above 0, in s MPa^n"};
inline constexpr Bounds fibre_moduli{0.1, 1000, "from 0.1 to 1,000"};

void check_composite(const Composite& composite);
void check_stations(const std::vector<Station>& stations);
void check_bundle(const Bundle& bundle);
void check_case(const CompositeLifeCase& problem);
void check_case(const CompositeDesignCase& problem);

} // namespace fissura
