#pragma once

#include "fissura/field/field.hpp"

namespace fissura {

inline double dot(const Vector3& u, const Vector3& v) {
  return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}
inline Vector3 cross(const Vector3& u, const Vector3& v) {
  return {u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]};
}
/// u + factor v.
inline Vector3 moved(const Vector3& u, double factor, const Vector3& v) {
  return {u[0] + factor * v[0], u[1] + factor * v[1], u[2] + factor * v[2]};
}
inline double length_of(const Vector3& u) { return std::sqrt(dot(u, u)); }
inline Vector3 unit_along(const Vector3& u) { return moved({}, 1 / length_of(u), u); }

/// The force on a unit area with this normal.
inline Vector3 traction_on(const Tensor& stress, const Vector3& normal) {
  const auto [xx, yy, zz, xy, yz, xz] = stress;
  return {dot({xx, xy, xz}, normal), dot({xy, yy, yz}, normal), dot({xz, yz, zz}, normal)};
}

} // namespace fissura
