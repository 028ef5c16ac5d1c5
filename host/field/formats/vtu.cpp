#include "fissura/field/cell_shapes.hpp"
#include "fissura/field/field_formats.hpp"
#include "vtu_arrays.hpp"

namespace fissura {
namespace {

void append(MeshValues& all, const MeshValues& piece) {
  all.on_points = piece.on_points;
  all.values.insert(all.values.end(), piece.values.begin(), piece.values.end());
}

} // namespace

FieldInfo read_vtu(std::string content, const std::string& file, const Setting& section,
                   const FieldSink& sink) {
  const VtuFile vtu(std::move(content), file);
  const FieldUnits units(section);
  MeshField field{.stress_unit = units.stress, .length_unit = units.length, .place = {file}};
  field.axisymmetric = section.has("axisymmetric") && section.find("axisymmetric")->flag();
  for (const pugi::xml_node piece : vtu.grid().children("Piece")) {
    if (vtu.count(piece, "NumberOfCells") == 0) {
      continue;
    }
    read_piece_mesh(vtu, piece, field.mesh);
    const int dimensions = cell_shape(field.mesh.types[0]).value_or(CellShape{}).dimensions;
    if (field.axisymmetric && dimensions == 3) {
      section.find("axisymmetric")
          ->fail("the cells are solids; remove this, and use volume_factor for a sector");
    }
    append(field.stress, read_piece_stress(vtu, piece, section, dimensions));
    append(field.plastic_strain, read_piece_strain(vtu, piece, section));
  }
  const std::size_t nodes = field.mesh.points.size();
  const std::size_t cells = field.mesh.types.size();
  const MeshValues& strain = field.plastic_strain;
  if (field.stress.values.size() != 6 * (field.stress.on_points ? nodes : cells) ||
      (!strain.values.empty() && strain.values.size() != (strain.on_points ? nodes : cells))) {
    throw InputError({file}, "its pieces do not have the same arrays; export the file again");
  }
  sink.begin(Numbering::elements);
  return integrate_mesh(std::move(field), sink);
}

} // namespace fissura
