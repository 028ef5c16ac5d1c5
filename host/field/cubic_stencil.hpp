#pragma once

#include <algorithm>
#include <array>
#include <numeric>

namespace fissura {

/// Cubic interpolation between the four nodes round a place, which counts in nodes from 0.
struct CubicStencil {
  std::size_t first;
  std::array<double, 4> weights{};

  CubicStencil(double place, std::size_t nodes)
      : first(
            static_cast<std::size_t>(std::clamp(place - 1, 0.0, static_cast<double>(nodes - 4)))) {
    const double t = std::min(place, static_cast<double>(nodes - 1)) - static_cast<double>(first);
    weights = {-(t - 1) * (t - 2) * (t - 3) / 6, t * (t - 2) * (t - 3) / 2,
               -t * (t - 1) * (t - 3) / 2, t * (t - 1) * (t - 2) / 6};
  }

  [[nodiscard]] double of(const double* values) const {
    return std::inner_product(weights.begin(), weights.end(), values + first, 0.0);
  }
};

} // namespace fissura
