#pragma once

#include <string>

#include "fissura/input/columns.hpp"

namespace fissura {

/// With the usual names of a strength, and chosen by `key`.
ColumnRequest strength_column(const std::string& key);

} // namespace fissura
