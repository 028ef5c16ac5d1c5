#pragma once

#include <array>
#include <vector>

#include "fissura/field/mesh_field.hpp"
#include "vtu_file.hpp"

namespace fissura {

/// Appends the piece's points and cells, having checked that they fit together.
void read_piece_mesh(const VtuFile& file, pugi::xml_node piece, Mesh& mesh);

/// Six values each, as xx, yy, zz, xy, yz, xz. `dimensions` is that of the cells.
MeshValues read_piece_stress(const VtuFile& file, pugi::xml_node piece, const Setting& section,
                             int dimensions);
MeshValues read_piece_strain(const VtuFile& file, pugi::xml_node piece, const Setting& section);

} // namespace fissura
