#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fissura/field/field.hpp"

namespace fissura {

/// Turns the rows of a table that have an area into points of faces.
class TableFaces {
public:
  /// Refuses keys that have no meaning for areas that are given.
  TableFaces(const Setting& section, const FaceSink& sink);

  /// With no normal the face is taken to be free, so the principal stress nearest 0 acts across it.
  FieldPoint face(FieldPoint row, double area, const std::optional<Vector3>& normal,
                  const Location& place);
  [[nodiscard]] std::vector<std::string> warnings() const;

private:
  double largest_ = 0, across_ = 0;
};

} // namespace fissura
