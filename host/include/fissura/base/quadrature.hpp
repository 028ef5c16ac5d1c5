#pragma once

#include <vector>

namespace fissura {

struct QuadraturePoint {
  double x, weight;
};

/// Gauss-Legendre points on [0, 1], whose weights sum to 1.
std::vector<QuadraturePoint> gauss_rule(int points);

template <class Function>
auto integrate(const std::vector<QuadraturePoint>& rule, double from, double to, Function&& f) {
  decltype(f(from)) sum{};
  for (const QuadraturePoint& point : rule) {
    sum += point.weight * f(from + point.x * (to - from));
  }
  return sum * (to - from);
}

} // namespace fissura
