#pragma once

#include "fissura/field/field.hpp"

namespace fissura {

/// As `open_field`, for a section that may also have these keys, which are left to the caller.
Field open_field_beside(const Settings& settings, Setting section,
                        const std::vector<std::string>& other_keys);

} // namespace fissura
