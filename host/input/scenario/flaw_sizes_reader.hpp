#pragma once

#include "fissura/input/settings.hpp"
#include "fissura/model/flaw_sizes.hpp"

namespace fissura {

/// A crack's `start`, where that is a table with a `distribution`.
FlawSizes read_flaw_sizes(const Settings& settings, const Setting& written);

} // namespace fissura
