#pragma once

#include <array>
#include <vector>

#include "cell_shapes.hpp"

namespace fissura {

/// A node's reference coordinates, in steps of one over the cell's degree.
using NodePlace = std::array<int, 3>;

/// The nodes of one of VTK's Lagrange cells, in its order: corners, edges, faces, interior.
std::vector<NodePlace> lagrange_nodes(const CellShape& shape);

} // namespace fissura
