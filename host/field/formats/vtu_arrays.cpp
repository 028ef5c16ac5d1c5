#include "vtu_arrays.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/field/cell_shapes.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

struct FoundArray {
  pugi::xml_node node;
  bool on_points = false;
};

std::vector<FoundArray> all_arrays(pugi::xml_node piece) {
  std::vector<FoundArray> arrays;
  for (const char* place : {"PointData", "CellData"}) {
    for (const pugi::xml_node array : piece.child(place).children("DataArray")) {
      arrays.push_back({array, place[0] == 'P'});
    }
  }
  return arrays;
}

std::string listed(const std::vector<FoundArray>& arrays) {
  std::vector<std::string> names;
  for (std::size_t index = 0; index < std::min<std::size_t>(arrays.size(), 40); ++index) {
    names.push_back(in_quotes(arrays[index].node.attribute("Name").value()) +
                    (arrays[index].on_points ? " on points" : " on cells"));
  }
  return names.empty() ? "none" : join(names);
}

FoundArray find_array(const VtuFile& file, pugi::xml_node piece, const Setting& section,
                      const std::string& key, const std::vector<std::string>& usual_names) {
  std::vector<FoundArray> found = all_arrays(piece);
  const Setting* chosen = section.find(key);
  std::erase_if(found, [&](const FoundArray& array) {
    const std::string name = array.node.attribute("Name").value();
    return chosen != nullptr ? name != chosen->text()
                             : std::ranges::count(usual_names, name_key(name)) == 0;
  });
  if (found.size() > 1 && section.has("location")) {
    const bool on_points = section.choice("location", {"points", "cells"}) == 0;
    std::erase_if(found, [&](const FoundArray& array) { return array.on_points != on_points; });
  }
  if (found.size() > 1) {
    file.fail(piece, fmt::format("the {0} could be any of {1}; choose with {0} = NAME, or location "
                                 "= \"points\" or \"cells\"",
                                 key, listed(found)));
  }
  if (found.empty() && (chosen != nullptr || key == "stress")) {
    file.fail(piece, fmt::format("no {0} array was found among {1}; choose one with {0} = NAME",
                                 key, listed(all_arrays(piece))));
  }
  return found.empty() ? FoundArray{} : found[0];
}

std::size_t items_of(const VtuFile& file, pugi::xml_node piece, const FoundArray& array) {
  return file.count(piece, array.on_points ? "NumberOfPoints" : "NumberOfCells");
}

/// Where xx, yy, zz, xy, yz and xz are among the components; -1 for one that is 0.
std::array<int, 6> component_order(const VtuFile& file, pugi::xml_node array,
                                   std::size_t components, int dimensions) {
  const std::array<std::vector<std::string>, 6> endings{{{"xx", "11"},
                                                         {"yy", "22"},
                                                         {"zz", "33"},
                                                         {"xy", "yx", "12", "21"},
                                                         {"yz", "zy", "23", "32"},
                                                         {"xz", "zx", "13", "31"}}};
  std::array<int, 6> named{-1, -1, -1, -1, -1, -1};
  for (int component = 0; component < static_cast<int>(std::min<std::size_t>(components, 16));
       ++component) {
    const std::string name =
        name_key(array.attribute(fmt::format("ComponentName{}", component).c_str()).value());
    for (std::size_t slot = 0; slot < 6; ++slot) {
      const bool matches = std::ranges::any_of(
          endings[slot], [&](const std::string& ending) { return name.ends_with(ending); });
      named[slot] = matches ? component : named[slot];
    }
  }
  const bool in_plane = named[0] >= 0 && named[1] >= 0 && named[3] >= 0;
  if (in_plane && components <= 16 && (dimensions == 2 || std::ranges::min(named) >= 0)) {
    return named;
  }
  if (components == 6 || components == 10) {
    return {0, 1, 2, 3, 4, 5};
  }
  if (components == 9) {
    return {0, 4, 8, 1, 5, 2};
  }
  if (dimensions == 2 && components == 3) {
    return {0, 1, -1, 2, -1, -1};
  }
  file.fail(array, fmt::format("the stress has {} components, whose order is not known; write 6 "
                               "(xx yy zz xy yz xz) or 9, "
                               "or give them names",
                               components));
}

std::vector<std::uint64_t> read_indices(const VtuFile& file, pugi::xml_node piece, const char* name,
                                        std::size_t size, double limit) {
  const pugi::xml_node array =
      piece.child("Cells").find_child_by_attribute("DataArray", "Name", name);
  if (!array) {
    file.fail(piece, fmt::format("the cells have no {} array; export the file again", name));
  }
  std::vector<std::uint64_t> indices;
  for (const double value : file.read(array, size)) {
    if (value < 0 || value >= limit || value != std::floor(value)) {
      file.fail(array, fmt::format("{} holds {}, which is out of range; export the file again",
                                   name, value));
    }
    indices.push_back(static_cast<std::uint64_t>(value));
  }
  return indices;
}

} // namespace

void read_piece_mesh(const VtuFile& file, pugi::xml_node piece, Mesh& mesh) {
  const std::size_t points = file.count(piece, "NumberOfPoints");
  const std::size_t cells = file.count(piece, "NumberOfCells");
  const pugi::xml_node places = piece.child("Points").child("DataArray");
  if (!places) {
    file.fail(piece, "the piece has no points; export the file again");
  }
  const std::size_t axes =
      std::clamp<std::size_t>(file.count(places, "NumberOfComponents", "3"), 2, 3);
  const std::vector<double> coordinates = file.read(places, axes * points);
  const std::vector<std::uint64_t> types = read_indices(file, piece, "types", cells, 256);
  const std::vector<std::uint64_t> ends = read_indices(file, piece, "offsets", cells, 1e15);
  for (std::size_t cell = 0; cell < cells; ++cell) {
    const std::optional<CellShape> shape = cell_shape(static_cast<int>(types[cell]));
    if (!shape) {
      file.fail(piece, fmt::format("cell {} has VTK type {}, which is not supported; keep only "
                                   "linear or quadratic solids, "
                                   "or only triangles and quadrilaterals",
                                   mesh.types.size(), types[cell]));
    }
    if (ends[cell] != (cell == 0 ? 0 : ends[cell - 1]) + static_cast<std::uint64_t>(shape->nodes)) {
      file.fail(piece,
                fmt::format("cell {} does not have the {} nodes of its type; export the file again",
                            mesh.types.size(), shape->nodes));
    }
    mesh.types.push_back(static_cast<int>(types[cell]));
    mesh.offsets.push_back(mesh.connectivity.size() + ends[cell]);
  }
  for (const std::uint64_t node :
       read_indices(file, piece, "connectivity", cells == 0 ? 0 : ends.back(),
                    static_cast<double>(points))) {
    mesh.connectivity.push_back(mesh.points.size() + node);
  }
  for (std::size_t at = 0; at < coordinates.size(); at += axes) {
    mesh.points.push_back(
        {coordinates[at], coordinates[at + 1], axes == 3 ? coordinates[at + 2] : 0});
  }
}

MeshValues read_piece_stress(const VtuFile& file, pugi::xml_node piece, const Setting& section,
                             int dimensions) {
  const FoundArray array = find_array(file, piece, section, "stress",
                                      {"s", "stress", "stresses", "sigma", "cauchystress",
                                       "stresstensor", "sigmnoeu", "contrainte"});
  const std::size_t components = file.count(array.node, "NumberOfComponents", "1");
  const std::array<int, 6> order = component_order(file, array.node, components, dimensions);
  const std::vector<double> written =
      file.read(array.node, components * items_of(file, piece, array));
  MeshValues stress{array.on_points, {}};
  stress.values.reserve(written.size() / components * 6);
  for (std::size_t start = 0; start < written.size(); start += components) {
    for (const int component : order) {
      stress.values.push_back(component < 0 ? 0
                                            : written[start + static_cast<std::size_t>(component)]);
    }
  }
  return stress;
}

MeshValues read_piece_strain(const VtuFile& file, pugi::xml_node piece, const Setting& section) {
  const FoundArray array =
      find_array(file, piece, section, "plastic_strain",
                 {"p", "pe", "peeq", "plasticstrain", "equivalentplasticstrain"});
  // A tensor of the same name is not the equivalent strain.
  if (!array.node ||
      (!section.has("plastic_strain") && file.count(array.node, "NumberOfComponents", "1") != 1)) {
    return {};
  }
  return {array.on_points, file.read(array.node, items_of(file, piece, array))};
}

} // namespace fissura
