#pragma once

#include <array>

namespace fissura {

/// The coefficients, from the constant up, of the cubic that meets a function at 0, 1/3, 2/3 and 1.
template <class Function> std::array<double, 4> fit_cubic(Function&& function) {
  const double first = function(0.0);
  const double y1 = function(1.0 / 3) - first;
  const double y2 = function(2.0 / 3) - first;
  const double y3 = function(1.0) - first;
  const double c3 = 13.5 * (y1 - y2) + 4.5 * y3;
  const double c2 = 18 * y2 - 22.5 * y1 - 4.5 * y3;
  return {first, y3 - (c2 + c3), c2, c3};
}

} // namespace fissura
