#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

// Interpolation on [-1, 1] through the extrema of a Chebyshev polynomial, both ends included.

namespace fissura::chebyshev {

inline constexpr std::size_t points = 13;
using Series = std::array<double, points>;

/// The nodes, rising from 0 to 1 over an interval.
inline double node_share(std::size_t node) {
  return (1 - std::cos(std::numbers::pi * static_cast<double>(node) / (points - 1))) / 2;
}

/// T_0(x) to T_12(x).
inline Series basis(double x) {
  Series values{1, x};
  for (std::size_t degree = 2; degree < points; ++degree) {
    values[degree] = 2 * x * values[degree - 1] - values[degree - 2];
  }
  return values;
}

/// By node, what a value of 1 there adds to each coefficient.
inline const std::array<Series, points>& node_weights() {
  static const std::array<Series, points> weights = [] {
    const auto halved = [](std::size_t index) { return index % (points - 1) == 0 ? 0.5 : 1.0; };
    std::array<Series, points> all{};
    for (std::size_t node = 0; node < points; ++node) {
      all[node] = basis(2 * node_share(node) - 1);
      for (std::size_t degree = 0; degree < points; ++degree) {
        all[node][degree] *= 2 * halved(node) * halved(degree) / (points - 1);
      }
    }
    return all;
  }();
  return weights;
}

inline Series fit(const Series& values) {
  Series series{};
  for (std::size_t node = 0; node < points; ++node) {
    for (std::size_t degree = 0; degree < points; ++degree) {
      series[degree] += node_weights()[node][degree] * values[node];
    }
  }
  return series;
}

inline Series derivative(const Series& series) {
  Series slope{};
  for (std::size_t degree = points - 1; degree > 0; --degree) {
    const double later = degree + 1 < points ? slope[degree + 1] : 0;
    slope[degree - 1] = later + 2 * static_cast<double>(degree) * series[degree];
  }
  slope[0] /= 2;
  return slope;
}

/// Clenshaw's recurrence.
inline double evaluate(const Series& series, double x) {
  double next = 0;
  double after = 0;
  for (std::size_t degree = points - 1; degree > 0; --degree) {
    const double own = series[degree] - after + 2 * x * next;
    after = next;
    next = own;
  }
  return series[0] - after + x * next;
}

} // namespace fissura::chebyshev
