#pragma once

#include "fissura/fit/growth_fit.hpp"

namespace fissura {

/// Throws InputError if some draws give no law.
void refuse_unbounded_draws(const GrowthFit& fit);

} // namespace fissura
