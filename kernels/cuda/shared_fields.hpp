#pragma once

#include <vector>

#include "fissura/physics/backend.hpp"

namespace fissura {

/// Sets `found` if two fields differ. It is no lambda, as nvcc wants it compiled for the GPU too.
struct FindDifference {
  bool& found;

  template <class Number> FISSURA_INLINE void operator()(Number one, Number other) const {
    found = found || one != other;
  }
  /// Tables are the same only if they are one piece of memory, as those that a Plan shares are.
  template <class Item> FISSURA_INLINE void operator()(Table<Item> one, Table<Item> other) const {
    found = found || one.items != other.items || one.size != other.size;
  }
};

/// The kernel takes the shared fields from the first crack, so another that differed in one of them
/// would be sampled wrongly.
inline void check_shared_fields(const std::vector<CrackTables>& cracks) {
  bool differ = false;
  for (const CrackTables& crack : cracks) {
    for_each_shared_field(crack, cracks[0], FindDifference{differ});
  }
  if (differ) {
    throw DeviceError(
        "the cracks differ in a field that a GPU takes to be the same for all; use --device cpu");
  }
}

} // namespace fissura
