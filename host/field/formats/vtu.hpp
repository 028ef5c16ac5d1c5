#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "fissura/field/mesh/mesh_field.hpp"

namespace fissura {

/// The steps of some files in turn: one for a .vtu or a .pvtu, and those that a .pvd lists.
MeshSeries vtk_series(const Settings& settings, const std::vector<std::filesystem::path>& files,
                      const Setting& section);

} // namespace fissura
