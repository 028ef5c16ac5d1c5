#pragma once

#include <vector>

#include "fissura/part/weakest_link.hpp"

namespace fissura {

/// A field between its points, whatever format they came from. The part is the union of boxes about
/// its elements, and the stress anywhere is a linear fit to the nearest points.
class PointCloud {
public:
  explicit PointCloud(std::vector<ElementRisk> elements);

  void clear() { points_.clear(); }
  void add(const FieldPoint& point);

  struct Fit {
    Tensor stress;
    std::array<Tensor, 3> slopes; ///< Along x, y and z.
  };
  [[nodiscard]] Fit fit_at(const Vector3& place) const;

  /// How far a line goes before it leaves the part.
  [[nodiscard]] double way_out(const Vector3& from, const Vector3& direction) const;
  /// The length along a direction of the element nearest to a place.
  [[nodiscard]] double element_size(const Vector3& place, const Vector3& direction) const;

private:
  struct Point {
    Vector3 place;
    Tensor stress;
  };

  [[nodiscard]] const ElementRisk& nearest_element(const Vector3& place) const;

  std::vector<ElementRisk> elements_;
  std::vector<Point> points_;
};

} // namespace fissura
