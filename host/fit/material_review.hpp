#pragma once

#include "fissura/fit/material_fit.hpp"

namespace fissura {

/// The deviations of the logarithm of the inert strength; NaN or 0 where there is none.
struct InertScatters {
  double tested, simulated;
};

/// The review of the tests' own law, and what the material fails to reproduce.
FitReview review_material(const MaterialFit& fit, const InertScatters& scatters);

} // namespace fissura
