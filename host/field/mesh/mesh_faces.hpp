#pragma once

#include <string>
#include <vector>

#include "mesh_cells.hpp"

namespace fissura {

struct FaceStep {
  const MeshField* field;
  double step;
  StepOrder order;
  std::size_t variant;
};

/// Sends the sink the quadrature points of the faces that no other cell shares, the same ones at
/// every step, and returns any warnings. Plane cells have their edges and both of their flat sides.
std::vector<std::string> integrate_faces(const std::vector<FaceStep>& steps, MeshCells& cells,
                                         const FieldSink& sink);

} // namespace fissura
