#pragma once

#include <variant>
#include <vector>

namespace fissura {

/// A function that is linear between points of rising `x`, and constant beyond the last.
struct Curve {
  std::vector<double> x, y;

  [[nodiscard]] double at(double position) const;
};

/// The radial crack of a Vickers indent: `K = constant * load / x^1.5`, the load in newtons.
struct Indentation {
  double load, constant;
};

/// K_I in Pa m^0.5 against crack length in metres.
using KPath = std::variant<Curve, Indentation>;

double k_at(const KPath& path, double length);
double smallest_k(const KPath& path, double from, double to);
double largest_k(const KPath& path, double from, double to);

/// `from`, the points between at which the path has a corner, and `to`.
std::vector<double> corners(const KPath& path, double from, double to);

} // namespace fissura
