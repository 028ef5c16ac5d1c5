#pragma once

#include <string>

#include "fissura/cleavage/cleavage.hpp"
#include "fissura/composite/composite.hpp"
#include "fissura/fit/beremin_fit.hpp"
#include "fissura/fit/growth_fit.hpp"
#include "fissura/fit/material_fit.hpp"
#include "fissura/fit/pooled_fit.hpp"
#include "fissura/fit/toughness_fit.hpp"
#include "fissura/fit/weibull_fit.hpp"
#include "fissura/part/crack_line.hpp"
#include "fissura/part/weakest_link.hpp"
#include "fissura/report/document.hpp"

namespace fissura {

Presentation present(const WeibullFit& fit);
Presentation present(const ToughnessFit& fit);
Presentation present(const GrowthFit& fit);
Presentation present(const MaterialFit& fit);
Presentation present(const PooledFit& fit);
Presentation present(const Calibration& calibration);
Presentation present(const WeakestLink& result);
Presentation present(const CrackLine& line);
Presentation present(const Cleavage& result);
Presentation present(const CompositeLife& result);
Presentation present(const CompositeDesign& design);

/// The `[material]` sections of a scenario with the fitted toughness.
std::string material_block(const ToughnessFit& fit);
/// Its `[material.growth]`. Throws InputError if the data give no velocity.
std::string material_block(const GrowthFit& fit);
/// The whole of it.
std::string material_block(const MaterialFit& fit);

/// The resamples, as the joint `draws` that `[uncertainty]` reads.
std::string draws_csv(const ToughnessFit& fit);
std::string draws_csv(const GrowthFit& fit);
std::string draws_csv(const MaterialFit& fit);

/// A scenario for that file, with the case's material, service and times. It has been read back.
std::string scenario_text(const CrackLine& line, const Settings& settings,
                          const std::filesystem::path& file);

std::string as_csv(const CompositeLife& result);
/// A profile that `composite life` reads.
std::string as_csv(const CompositeDesign& design);

} // namespace fissura
