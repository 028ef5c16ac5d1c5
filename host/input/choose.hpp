#pragma once

#include <optional>

#include "fissura/base/kinds.hpp"
#include "fissura/input/settings.hpp"

namespace fissura {

/// The kind that a key names. Without a fallback the key is required.
template <class Kind>
Kind choose(const Setting& section, std::string_view key, std::optional<Kind> fallback = {}) {
  if (fallback && !section.has(key)) {
    return *fallback;
  }
  return static_cast<Kind>(section.choice(key, kind_names<Kind>()));
}

} // namespace fissura
