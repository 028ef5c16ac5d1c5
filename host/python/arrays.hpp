#pragma once

#include <nanobind/ndarray.h>

#include "bindings.hpp"

namespace fissura::python {

/// A NumPy array that owns them, in rows of so many columns, or flat.
template <class Item> nb::object to_array(std::vector<Item> items, std::size_t columns = 0) {
  auto held = std::make_unique<std::vector<Item>>(std::move(items));
  const nb::capsule owner(
      held.get(), [](void* pointer) noexcept { delete static_cast<std::vector<Item>*>(pointer); });
  std::vector<Item>& values = *held.release();
  using Array = nb::ndarray<nb::numpy, Item>;
  return nb::cast(columns == 0 ? Array(values.data(), {values.size()}, owner)
                               : Array(values.data(), {values.size() / columns, columns}, owner));
}

} // namespace fissura::python
