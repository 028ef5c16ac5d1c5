#pragma once

#include <array>
#include <optional>

#include <Eigen/Core>

namespace fissura {

/// Shape functions and their derivatives at the points of a quadrature rule, a row a point.
struct CellRule {
  Eigen::VectorXd weights;
  Eigen::MatrixXd values;
  std::array<Eigen::MatrixXd, 3> slopes;
};

struct CellShape {
  int dimensions;
  int nodes;
  bool quadratic;
  bool either_handed; ///< Writers disagree on which way round its nodes go.
};

/// Empty for a VTK cell type that is not supported.
std::optional<CellShape> cell_shape(int type);

/// Gauss points, `order` along each direction. Triangles, tetrahedra and pyramids are collapsed
/// cubes.
CellRule cell_rule(int type, int order);

} // namespace fissura
