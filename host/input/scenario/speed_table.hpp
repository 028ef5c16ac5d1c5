#pragma once

#include "fissura/input/columns.hpp"
#include "fissura/model/growth.hpp"

namespace fissura {

ColumnRequest speed_column();

/// The growth law of a `[material.growth]` with `law = "table"`.
Growth read_speed_table(const Settings& settings, const Setting& section);

} // namespace fissura
