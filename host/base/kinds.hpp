#pragma once

#include <string>
#include <vector>

#include "fissura/base/errors.hpp"

// A choice among kinds is an enumeration that counts from 0, with a `name_of` that gives an empty
// name past its last. Code chooses among kinds with a `switch` that has no default, so a new kind
// does not compile until each such place handles it.

namespace fissura {

template <class Kind> std::vector<Kind> all_kinds() {
  std::vector<Kind> kinds;
  while (!name_of(static_cast<Kind>(kinds.size())).empty()) {
    kinds.push_back(static_cast<Kind>(kinds.size()));
  }
  return kinds;
}

template <class Kind> std::vector<std::string> kind_names() {
  std::vector<std::string> names;
  for (const Kind kind : all_kinds<Kind>()) {
    names.emplace_back(name_of(kind));
  }
  return names;
}

/// For the end of such a `switch`, which only a number cast to the enumeration can reach.
[[noreturn]] inline void unknown_kind() {
  throw InputError("a number stands for no known kind; give one by its name");
}

} // namespace fissura
