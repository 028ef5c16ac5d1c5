#include "held_load.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/field/field_units.hpp"
#include "fissura/field/one_step.hpp"
#include "fissura/field/vectors.hpp"

namespace fissura {
namespace {

/// Files round their coordinates to as few as six digits.
constexpr double rounding_of_places = 2e-5;

std::string name_of_point(const FieldPoint& point) {
  return fmt::format("point {} of element {}", point.point, point.element);
}

} // namespace

HeldLoad::HeldLoad(const AddedField& load, bool with_faces) : load_(load) {
  FieldSink sink = idle_sink();
  sink.follows_history = true; // So that each point has numbers of its own.
  sink.resolves_unloading = false;
  sink.may_reverse = true;
  sink.begin = [&](Numbering) {
    body_.clear();
    faces_.clear();
  };
  sink.point = [&](const FieldPoint& point) { hold_point(point, body_); };
  if (with_faces) {
    sink.faces.point = [&](const FieldPoint& point) { hold_point(point, faces_); };
    sink.faces.integrands = {[](const Vector3&, double) { return 0.0; }};
  }
  const StepRequest request{load.step, load.step_number, load.field.place};
  // A mesh shows only steps that are the best so far, so the last of them is the chosen one.
  sink.variants = [&](const MeshField& field, const FieldUnits& units) {
    hold_mesh(field, units);
    return std::vector<std::vector<double>>{field.stress.values};
  };
  StepRead read = read_one_step(load.field, request, sink);
  notes_ = std::move(read.info.notes);
  warnings_ = std::move(read.info.warnings);
  if (read.steps > 1 && !load.step && !load.step_number) {
    notes_.push_back(fmt::format("the load {} has several steps and the last, {:g}, is used; "
                                 "choose another with step",
                                 load.name, read.step.value_or(0)));
  }
}

void HeldLoad::hold_mesh(const MeshField& field, const FieldUnits& units) {
  mesh_ = {field.mesh, field.stress};
  for (Vector3& node : mesh_->mesh.points) {
    node = moved({}, units.length, node);
  }
  for (double& stress : mesh_->stress.values) {
    stress *= load_.scale * units.stress;
  }
}

void HeldLoad::hold_point(const FieldPoint& point, Points& points) {
  if (mesh_) {
    return;
  }
  if (std::isnan(point.tensor[0])) {
    throw InputError(load_.field.place,
                     "this field has only principal or equivalent stresses, which cannot be added "
                     "to those of another load; export the stress tensor");
  }
  Point held{point.tensor, point.position, point.normal, point.volume};
  for (double& stress : held.stress) {
    stress *= load_.scale;
  }
  if (!points.try_emplace({point.element, point.point}, held).second) {
    throw InputError(load_.field.place,
                     name_of_point(point) + " comes twice; give each numbers of its own");
  }
}

void HeldLoad::refuse(const std::string& difference) const {
  throw InputError(load_.field.place,
                   fmt::format("the load {} is not on the points of the main field: {}; export "
                               "both from one undeformed mesh, in the same way",
                               load_.name, difference));
}

Tensor HeldLoad::stress_at(const FieldPoint& point, bool on_face) const {
  // Two analyses of one mesh may differ by their strain, and by no more.
  constexpr double share_of_volume = 0.01;
  constexpr double share_of_size = 0.1;
  constexpr double least_cosine = 0.999;
  if (mesh_) {
    refuse("it is a mesh, and that is a list of points");
  }
  const Points& points = on_face ? faces_ : body_;
  const auto found = points.find({point.element, point.point});
  if (found == points.end()) {
    refuse("it lacks " + std::string(on_face ? "the face at " : "") + name_of_point(point));
  }
  const Point& own = found->second;
  if (std::abs(own.volume - point.volume) > share_of_volume * point.volume) {
    refuse(fmt::format("{} has another {}", name_of_point(point), on_face ? "area" : "volume"));
  }
  // A row that is only a face has no size in the body, and is judged as a face.
  const double size = on_face ? std::sqrt(point.volume) : std::cbrt(point.volume);
  const double slack = share_of_size * size + rounding_of_places * length_of(point.position);
  if (size > 0 && length_of(moved(own.position, -1, point.position)) > slack) {
    refuse(name_of_point(point) + " lies elsewhere");
  }
  if (on_face && std::abs(dot(own.normal, point.normal)) < least_cosine) {
    throw InputError(load_.field.place,
                     fmt::format("the face at {} has another normal than in the main field, given "
                                 "or guessed from the stress; give both the same nx, ny and nz",
                                 name_of_point(point)));
  }
  return own.stress;
}

void HeldLoad::check_count(std::size_t points, bool on_faces) const {
  const std::size_t own = on_faces ? faces_.size() : body_.size();
  if (own != points) {
    refuse(
        fmt::format("it has {} {}, and that has {}", own, on_faces ? "faces" : "points", points));
  }
}

const std::vector<double>& HeldLoad::stress_on(const MeshField& main, double length_unit) const {
  if (!mesh_) {
    refuse("it is a list of points, and that is a mesh");
  }
  const Mesh& own = mesh_->mesh;
  if (own.types != main.mesh.types || own.connectivity != main.mesh.connectivity ||
      own.points.size() != main.mesh.points.size()) {
    refuse("its cells or the numbers of their nodes differ");
  }
  if (mesh_->stress.on_points != main.stress.on_points ||
      !mesh_->stress.has_points_of(main.stress) ||
      mesh_->stress.values.size() != main.stress.values.size()) {
    refuse("its stress is at other places in the cells");
  }
  double farthest = 0;
  double widest_gap = 0;
  for (const std::uint64_t node : own.connectivity) {
    const Vector3& place = own.points[node];
    farthest = std::max(farthest, length_of(place));
    widest_gap =
        std::max(widest_gap, length_of(moved(place, -length_unit, main.mesh.points[node])));
  }
  if (widest_gap > rounding_of_places * farthest) {
    refuse(fmt::format("its nodes lie up to {:.3g} mm from those", widest_gap * 1e3));
  }
  return mesh_->stress.values;
}

void HeldLoad::tell(FieldInfo& info) const {
  const auto add = [](const std::vector<std::string>& texts, std::vector<std::string>& to) {
    for (const std::string& text : texts) {
      if (std::ranges::count(to, text) == 0) {
        to.push_back(text);
      }
    }
  };
  add(notes_, info.notes);
  add(warnings_, info.warnings);
}

} // namespace fissura
