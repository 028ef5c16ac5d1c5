#pragma once

#include <array>
#include <vector>

#include "fissura/field/field.hpp"
#include "vtu_file.hpp"

namespace fissura {

/// An array on the points or on the cells of a piece; empty if the file has none.
struct VtuValues {
  bool on_points = false;
  std::vector<double> values;
};

/// Appends the piece's points and cells, having checked that they fit together.
void read_piece_mesh(const VtuFile& file, pugi::xml_node piece, Mesh& mesh);

/// Six values each, as xx, yy, zz, xy, yz, xz. `dimensions` is that of the cells.
VtuValues read_piece_stress(const VtuFile& file, pugi::xml_node piece, const Setting& section,
                            int dimensions);
VtuValues read_piece_strain(const VtuFile& file, pugi::xml_node piece, const Setting& section);

} // namespace fissura
