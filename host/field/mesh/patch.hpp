#pragma once

#include <array>
#include <span>
#include <vector>

#include "fissura/base/matrix.hpp"
#include "fissura/field/field.hpp"

// Polynomials on the unit cube in Bernstein's form. Their values lie within the hull of their
// control points, so those bound what a quadrature rule might miss.

namespace fissura {

/// Values on a lattice, the first axis running fastest: control points, or values at points.
template <std::size_t Width> struct BernsteinPatch {
  using Value = std::array<double, Width>;

  std::array<std::size_t, 3> sides{}; ///< The last is 1 for a plane cell.
  std::vector<Value> values;
};

/// The polynomials with so many control points, or their slopes, in a row for each place.
Matrix<double> bernstein_values(std::size_t side, std::span<const double> places);
Matrix<double> bernstein_slopes(std::size_t side, std::span<const double> places);
/// Turns control points on [0, 1] into those on a part of it.
Matrix<double> bernstein_part(std::size_t side, double from, double to);

/// Multiplies every line of a lattice along one axis by a matrix.
template <std::size_t Width>
void apply_along(const BernsteinPatch<Width>& from, std::size_t axis, const Matrix<double>& matrix,
                 BernsteinPatch<Width>& to) {
  const std::size_t inner = axis == 0   ? 1
                            : axis == 1 ? from.sides[0]
                                        : from.sides[0] * from.sides[1];
  const std::size_t rows = matrix.rows();
  const std::size_t outer = from.values.size() / (inner * matrix.columns);
  to.sides = from.sides;
  to.sides[axis] = rows;
  to.values.resize(inner * rows * outer);
  auto next = to.values.begin();
  for (std::size_t block = 0; block < outer; ++block) {
    for (std::size_t row = 0; row < rows; ++row) {
      for (std::size_t line = 0; line < inner; ++line) {
        typename BernsteinPatch<Width>::Value sum{};
        for (std::size_t column = 0; column < matrix.columns; ++column) {
          const auto& value = from.values[(block * matrix.columns + column) * inner + line];
          const double weight = matrix[row][column];
#pragma GCC unroll 8
          for (std::size_t part = 0; part < Width; ++part) {
            sum[part] += weight * value[part];
          }
        }
        *next++ = sum;
      }
    }
  }
}

/// The same along every axis that the patch has, with a matrix for each.
template <std::size_t Width>
void apply_to_all(const BernsteinPatch<Width>& from,
                  const std::array<const Matrix<double>*, 3>& matrices, BernsteinPatch<Width>& to) {
  static thread_local BernsteinPatch<Width> between;
  apply_along(from, 0, *matrices[0], to);
  apply_along(to, 1, *matrices[1], between);
  if (from.sides[2] > 1) {
    apply_along(between, 2, *matrices[2], to);
  } else {
    std::swap(between, to);
  }
}

} // namespace fissura
