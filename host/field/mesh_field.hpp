#pragma once

#include <vector>

#include "fissura/field/field.hpp"

namespace fissura {

/// An array on the nodes or on the cells of a mesh; empty if the file has none.
struct MeshValues {
  bool on_points = false;
  std::vector<double> values;
};

/// What any format that has cells is read into. Values are in the file's units.
struct MeshField {
  Mesh mesh;
  MeshValues stress; ///< Six values each, in the order of a `Tensor`.
  MeshValues plastic_strain;
  double stress_unit = 1, length_unit = 1;
  bool axisymmetric = false; ///< Plane cells are turned about the y axis.
  Location place;
};

/// Sends the quadrature points of every cell to the sink, which has been begun.
FieldInfo integrate_mesh(MeshField field, const FieldSink& sink);

} // namespace fissura
