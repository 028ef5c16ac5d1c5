#pragma once

#include "fissura/field/field.hpp"
#include "fissura/field/vectors.hpp"

namespace fissura {

inline Vector3 read_vector(const Setting& list, const Measure& measure) {
  if (list.kind != Setting::Kind::list || list.items.size() != 3) {
    list.fail("write a list of three, for x, y and z");
  }
  return {list.items[0].quantity(measure, bounds::any),
          list.items[1].quantity(measure, bounds::any),
          list.items[2].quantity(measure, bounds::any)};
}

inline Vector3 read_position(const Setting& list) { return read_vector(list, measures::length); }

/// Of unit length.
inline Vector3 read_direction(const Setting& list) {
  const Vector3 direction = read_vector(list, measures::none);
  if (length_of(direction) == 0) {
    list.fail("this points nowhere; write a direction, like [1, 0, 0]");
  }
  return unit_along(direction);
}

} // namespace fissura
