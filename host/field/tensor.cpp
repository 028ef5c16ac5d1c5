#include <Eigen/Eigenvalues>

#include "fissura/field/field.hpp"

namespace fissura {

Vector3 principal_stresses(const Tensor& tensor) {
  const auto [xx, yy, zz, xy, yz, xz] = tensor;
  Eigen::Matrix3d matrix;
  matrix << xx, xy, xz, xy, yy, yz, xz, yz, zz;
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  const Eigen::Vector3d values = solver.computeDirect(matrix, Eigen::EigenvaluesOnly).eigenvalues();
  return {values[2], values[1], values[0]};
}

void FieldPoint::set_stress(const Tensor& stress) {
  tensor = stress;
  principal = principal_stresses(stress);
}

} // namespace fissura
