#include "table_faces.hpp"

#include <algorithm>

#include "fissura/base/format.hpp"
#include "fissura/field/vectors.hpp"

namespace fissura {

TableFaces::TableFaces(const Setting& section, const FaceSink& sink) {
  if (sink.point && section.has("thickness")) {
    section.find("thickness")
        ->fail("this cannot tell which areas grow with it; remove it, and give the real areas and "
               "volumes");
  }
  if (!sink.left_out.empty()) {
    throw InputError(
        sink.left_out[0].place,
        "planes are for a mesh; leave rows of a table out with where, or give them no area");
  }
}

FieldPoint TableFaces::face(FieldPoint row, double area, const std::optional<Vector3>& normal,
                            const Location& place) {
  if (area < 0 || (normal && length_of(*normal) == 0)) {
    throw InputError(place, area < 0
                                ? "the area is negative; correct the row"
                                : "the row has an area, and a normal of no length; correct it");
  }
  row.volume = area;
  const bool has_tensor = !std::isnan(row.tensor[0]);
  if (normal && !has_tensor) {
    throw InputError(
        place,
        "a normal needs the whole stress tensor; export its six components, or remove the normal");
  }
  if (normal) {
    row.normal = unit_along(*normal);
    row.set_stress(row.tensor);
    return row;
  }
  if (std::isnan(row.principal[1])) {
    return row;
  }
  Vector3& stresses = row.principal;
  auto* least =
      std::ranges::min_element(stresses, {}, [](double stress) { return std::abs(stress); });
  largest_ = std::max(largest_, stresses[0]);
  across_ = std::max(across_, std::abs(*least));
  row.normal = has_tensor
                   ? principal_axes(row.tensor)[static_cast<std::size_t>(least - stresses.begin())]
                   : Vector3{};
  std::rotate(least, least + 1, stresses.end());
  stresses[2] = 0;
  return row;
}

std::vector<std::string> TableFaces::warnings() const {
  if (across_ <= 0.05 * largest_) {
    return {};
  }
  return {"the faces were taken to be free, but one has no principal stress nearer 0 than " +
          format_stress(across_) + "; add their normals as columns nx, ny and nz"};
}

} // namespace fissura
