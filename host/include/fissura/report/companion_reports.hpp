#pragma once

#include <string>

#include "fissura/composite/composite.hpp"
#include "fissura/field/cleavage.hpp"
#include "fissura/field/weakest_link.hpp"
#include "fissura/fit/beremin_fit.hpp"
#include "fissura/fit/toughness_fit.hpp"
#include "fissura/fit/weibull_fit.hpp"
#include "fissura/report/document.hpp"

namespace fissura {

Presentation present(const WeibullFit& fit);
Presentation present(const ToughnessFit& fit);
Presentation present(const Calibration& calibration);
Presentation present(const WeakestLink& result);
Presentation present(const Cleavage& result);
Presentation present(const CompositeLife& result);
Presentation present(const CompositeDesign& design);

/// The `[material]` sections of a scenario with the fitted toughness.
std::string material_block(const ToughnessFit& fit);

std::string as_csv(const CompositeLife& result);
/// A profile that `composite life` reads.
std::string as_csv(const CompositeDesign& design);

} // namespace fissura
