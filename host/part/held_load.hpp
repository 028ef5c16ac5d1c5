#pragma once

#include <map>
#include <optional>

#include "fissura/field/mesh/mesh_field.hpp"
#include "fissura/part/weakest_link.hpp"

namespace fissura {

/// One step of an added load, held in memory so that it can be added to the main field as that is
/// read. A mesh is held by its nodes, since its points depend on the sum. Anything else is held by
/// its points.
///
/// All members throw InputError, at the load's place, if it does not match the main field.
class HeldLoad {
public:
  HeldLoad(const AddedField& load, bool with_faces);

  /// Its stress, with its scale, at a point of the main field.
  [[nodiscard]] Tensor stress_at(const FieldPoint& point, bool on_face) const;
  /// Refuses a load with more points than a step of the main field.
  void check_count(std::size_t points, bool on_faces) const;

  /// Its stress, with its scale and in Pa, in the order of that of a step of the main mesh.
  [[nodiscard]] const std::vector<double>& stress_on(const MeshField& main,
                                                     double length_unit) const;

  /// Passes on what its reader assumed.
  void tell(FieldInfo& info) const;

private:
  struct Point {
    Tensor stress;
    Vector3 position, normal;
    double volume;
  };
  using Points = std::map<std::pair<std::uint64_t, std::uint64_t>, Point>;

  void hold_mesh(const MeshField& field, const FieldUnits& units);
  void hold_point(const FieldPoint& point, Points& points);
  [[noreturn]] void refuse(const std::string& difference) const;

  const AddedField& load_;
  std::optional<MeshField> mesh_; ///< In SI.
  Points body_, faces_;
  std::vector<std::string> notes_, warnings_;
};

} // namespace fissura
