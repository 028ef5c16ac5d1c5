#include <Eigen/Eigenvalues>

#include "fissura/field/field.hpp"
#include "vectors.hpp"

namespace fissura {

namespace {

Eigen::Matrix3d as_matrix(const Tensor& tensor) {
  const auto [xx, yy, zz, xy, yz, xz] = tensor;
  Eigen::Matrix3d matrix;
  matrix << xx, xy, xz, xy, yy, yz, xz, yz, zz;
  return matrix;
}

} // namespace

Vector3 principal_stresses(const Tensor& tensor) {
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  const Eigen::Vector3d values =
      solver.computeDirect(as_matrix(tensor), Eigen::EigenvaluesOnly).eigenvalues();
  return {values[2], values[1], values[0]};
}

std::array<Vector3, 3> principal_axes(const Tensor& tensor) {
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  const Eigen::Matrix3d axes = solver.computeDirect(as_matrix(tensor)).eigenvectors();
  const auto column = [&](int index) {
    return Vector3{axes(0, index), axes(1, index), axes(2, index)};
  };
  return {column(2), column(1), column(0)};
}

Tensor in_axes(const Tensor& tensor, const std::array<Vector3, 3>& axes) {
  const Vector3 first = traction_on(tensor, axes[0]);
  const Vector3 second = traction_on(tensor, axes[1]);
  const Vector3 third = traction_on(tensor, axes[2]);
  return {dot(first, axes[0]), dot(second, axes[1]), dot(third, axes[2]),
          dot(first, axes[1]), dot(second, axes[2]), dot(first, axes[2])};
}

std::array<Vector3, 3> axes_of_face(const Vector3& normal) {
  const Vector3 first =
      unit_along(cross(normal, std::abs(normal[0]) < 0.7 ? Vector3{1, 0, 0} : Vector3{0, 1, 0}));
  return {first, cross(normal, first), normal};
}

Vector3 stresses_in_face(const Tensor& tensor, const Vector3& normal) {
  const Tensor own = in_axes(tensor, axes_of_face(normal));
  const double mean = (own[0] + own[1]) / 2;
  const double radius = std::sqrt((own[0] - mean) * (own[0] - mean) + own[3] * own[3]);
  return {mean + radius, mean - radius, 0};
}

void FieldPoint::set_stress(const Tensor& stress) {
  tensor = stress;
  principal = normal == Vector3{} ? principal_stresses(stress) : stresses_in_face(stress, normal);
}

} // namespace fissura
