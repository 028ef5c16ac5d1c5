#pragma once

#include "fissura/part/weakest_link.hpp"

namespace fissura {

/// The criterion and its constants. Those that `section` lacks come from `outer`, which is
/// `[weibull]` for `[weibull.surface]` and otherwise the same.
void read_criterion(const Setting& section, const Setting& outer, WeibullLaw& law);

/// All but a scale that is `measured`. A surface takes its slow growth from `outer` too, unless it
/// has its own.
WeibullLaw read_weibull_law(const Settings& settings, const Setting& section, const Setting& outer);

} // namespace fissura
