#include "fissura/part/crack_line.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "field_sum.hpp"
#include "fissura/base/format.hpp"
#include "fissura/field/one_step.hpp"
#include "fissura/field/vectors.hpp"
#include "part_checks.hpp"
#include "part_outline.hpp"
#include "point_cloud.hpp"
#include "riskiest_mix.hpp"

namespace fissura {
namespace {

double stress_across(const Tensor& stress, const Vector3& normal) {
  return in_axes(stress, axes_of_face(normal))[2];
}

/// Of unit length, and with exact zeros where only rounding is left.
Vector3 without_rounding(Vector3 direction) {
  constexpr double rounding = 1e-9;
  direction = unit_along(direction);
  std::ranges::replace_if(
      direction, [](double part) { return std::abs(part) < rounding; }, 0);
  return unit_along(direction);
}

/// The part's shape, and the stress in it.
struct StressedPart {
  PartOutline outline;
  std::vector<PointCloud> loads; ///< On the same points, so that their fits add as they do.
  PerLoad mix;                   ///< Under which the line is chosen.

  [[nodiscard]] PointCloud::Fit fit_of(std::size_t load, const Vector3& place) const {
    return loads[load].fit_at(place, outline.nearest_element(place));
  }

  [[nodiscard]] PointCloud::Fit fit_at(const Vector3& place) const {
    PointCloud::Fit sum{};
    for (std::size_t load = 0; load < loads.size(); ++load) {
      const PointCloud::Fit own = fit_of(load, place);
      add_stress(sum.stress, mix[load], own.stress);
      for (std::size_t axis = 0; axis < 3; ++axis) {
        add_stress(sum.slopes[axis], mix[load], own.slopes[axis]);
      }
    }
    return sum;
  }

  /// The one of these mixes that gives the largest principal stress at a place.
  [[nodiscard]] PerLoad worst_at(const Vector3& place, const std::vector<PerLoad>& mixes) const {
    std::array<Tensor, limits::loads> stresses{};
    for (std::size_t load = 0; load < loads.size(); ++load) {
      stresses[load] = fit_of(load, place).stress;
    }
    return std::ranges::max(mixes, {}, [&](const PerLoad& own) {
      return principal_stresses(tensor_sum(own, stresses))[0];
    });
  }
};

/// The field has each load alone as a variant, in their order. Further variants only add points.
StressedPart read_part(const WeakestLinkCase& part, const Field& field, const RiskUnderMix& worst) {
  std::vector<PointCloud> clouds(1 + part.loads.size());
  std::map<std::uint64_t, ElementPlaces> elements;
  const auto begin = [&](Numbering) {
    std::ranges::for_each(clouds, &PointCloud::clear);
    elements.clear();
  };
  // The points are densest where the stress is high.
  FieldSink sink{begin, {}, 10};
  sink.point = [&](const FieldPoint& point) {
    if (std::isnan(point.tensor[0] + point.position[0] + point.position[1] + point.position[2])) {
      throw InputError(part.field.place,
                       "a line needs the stress tensor and the position of every point; add COORD "
                       "under *EL PRINT, or columns x, y and z with their unit");
    }
    if (point.volume > 0 && point.variant < clouds.size()) {
      clouds[point.variant].add(point);
    }
    if (point.variant > 0) {
      return;
    }
    ElementPlaces& element = elements[point.element];
    if (point.volume == 0) { // Nodes come once for each of their cells, and would crowd the fit.
      element.nodes.push_back(point.position);
      return;
    }
    if (element.nodes.empty() || element.points.empty()) { // Nodes show the shape by themselves.
      element.points.push_back(point.position);
      element.volumes.push_back(point.volume);
    }
  };
  const StepRead read = read_one_step(
      field, {part.step_number ? std::nullopt : worst.risk.step, part.step_number, part.step_place},
      sink);
  if (clouds[0].empty()) {
    throw InputError(part.field.place,
                     "a line needs points with a volume; add a column of volumes");
  }
  return {{std::move(elements), read.info}, std::move(clouds), worst.mix};
}

StressedPart read_loads_apart(const WeakestLinkCase& part, const RiskUnderMix& worst) {
  if (part.loads.empty() && worst.mix[0] > 0) {
    return read_part(part, part.field, worst);
  }
  const FieldSum sum(part.field, part.loads, false);
  std::vector<PerLoad> mixes;
  for (std::size_t load = 0; load < sum.load_count(); ++load) {
    mixes.push_back(load_alone(load));
  }
  mixes.push_back(worst.mix);
  return read_part(part, sum.under(mixes), worst);
}

Vector3 riskiest_point(const CrackLineCase& problem, const WeakestLink& risk) {
  const bool on_surface = risk.surface && risk.surface->risk > risk.volume_risk;
  const auto density = [&](const ElementRisk& element) {
    const double size = on_surface ? element.area : element.volume;
    return size > 0
               ? (on_surface ? element.surface_risk : element.risk - element.surface_risk) / size
               : 0;
  };
  const ElementRisk& worst = *std::ranges::max_element(risk.elements, {}, density);
  if (density(worst) == 0) {
    throw InputError(
        problem.part.field.place,
        "nothing in the field is at risk; choose a loaded step, or give from in [line]");
  }
  return worst.position;
}

Vector3 opening_direction(const CrackLineCase& problem, const Tensor& stress) {
  if (problem.normal || !problem.direction) {
    return problem.normal.value_or(principal_axes(stress)[0]);
  }
  const std::array<Vector3, 3> axes = axes_of_face(*problem.direction);
  const Tensor across = in_axes(stress, axes);
  const double angle = std::atan2(2 * across[3], across[0] - across[1]) / 2;
  return moved(moved({}, std::cos(angle), axes[0]), std::sin(angle), axes[1]);
}

/// At right angles to the line, which may have been turned into a face since.
Vector3 across_line(const Vector3& normal, const Vector3& direction) {
  return without_rounding(moved(normal, -dot(normal, direction), direction));
}

Vector3 steepest_fall(const CrackLineCase& problem, const StressedPart& part,
                      const CrackLine& line) {
  const PointCloud::Fit fit = part.fit_at(line.from);
  Vector3 fall{};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    fall[axis] = -stress_across(fit.slopes[axis], line.normal);
  }
  fall = moved(fall, -dot(fall, line.normal), line.normal);
  const Vector3 direction =
      length_of(fall) > 0 ? without_rounding(part.outline.along_faces(line.from, fall)) : fall;
  if (!(length_of(fall) * part.outline.way_out(line.from, direction) >
        0.01 * std::abs(stress_across(fit.stress, line.normal)))) {
    throw InputError(problem.place,
                     "the stress does not fall into the part from where the crack starts, so the "
                     "field does not say which way it runs; give direction, like [1, 0, 0]");
  }
  return direction;
}

/// A crack that starts in an outermost element starts at the face.
void set_shape_and_origin(const CrackLineCase& problem, const PartOutline& outline,
                          CrackLine& line) {
  const Vector3 back = moved({}, -1, line.direction);
  const double to_face = outline.way_out(line.from, back);
  const bool at_face = to_face <= 1.01 * outline.nearest_element(line.from).length_along(back);
  line.geometry = {problem.shape.value_or(at_face ? CrackShape::surface : CrackShape::penny),
                   infinity, problem.aspect};
  if (starts_at_face(line.geometry.shape) && !at_face) {
    throw InputError(problem.place,
                     fmt::format("this crack starts from a face, and the line starts {} below one; "
                                 "give from, or geometry = \"penny\"",
                                 format_length(to_face)));
  }
  if (starts_at_face(line.geometry.shape) && !problem.from) {
    line.from = moved(line.from, to_face, back);
  }
  line.way_across = outline.way_out(line.from, line.direction);
  if (starts_at_face(line.geometry.shape) && problem.has_width) {
    line.geometry.width = line.way_across;
  }
  // The formula for a buried crack knows of no face, so it stops well short of the nearer one.
  const double room =
      starts_at_face(line.geometry.shape) ? line.way_across : std::min(line.way_across, to_face);
  line.start = problem.start;
  line.end = problem.end.value_or(room / 2);
  if (line.end <= line.start ||
      line.end > std::min(line.way_across, line.geometry.longest_crack())) {
    throw InputError(problem.place,
                     fmt::format("a crack from {} to {} does not fit, since the line leaves the "
                                 "part after {}; change start, end or direction",
                                 format_length(line.start), format_length(line.end),
                                 format_length(line.way_across)));
  }
}

std::vector<double> stresses_along(const CrackLine& line, const StressedPart& part,
                                   std::size_t load) {
  std::vector<double> stresses(line.depths.size());
  std::ranges::transform(line.depths, stresses.begin(), [&](double depth) {
    return stress_across(part.fit_of(load, moved(line.from, depth, line.direction)).stress,
                         line.normal);
  });
  return stresses;
}

} // namespace

CrackLine find_crack_line(const CrackLineCase& problem) {
  check_line(problem);
  check_case(problem.part);
  constexpr int samples = 80;
  // Where loads add or reverse, factors of 1 may put the risk elsewhere than any step of service.
  const std::vector<PerLoad> mixes = mixes_of_service(problem.part);
  const RiskUnderMix worst =
      mixes.empty() ? RiskUnderMix{with_main_factor(1), assess(problem.part, ElementDetail::all)}
                    : riskiest_mix(problem.part, mixes);
  const WeakestLink& risk = worst.risk;
  StressedPart part = read_loads_apart(problem.part, worst);
  CrackLine line{risk.field.source, problem.from ? *problem.from : riskiest_point(problem, risk)};
  if (problem.from && !mixes.empty()) {
    part.mix = part.worst_at(line.from, mixes);
  }
  line.factors.assign(part.mix.begin(), part.mix.begin() + std::ssize(part.loads));
  line.normal = opening_direction(problem, part.fit_at(line.from).stress);
  line.direction = problem.direction ? *problem.direction : steepest_fall(problem, part, line);
  line.normal = problem.normal.value_or(across_line(line.normal, line.direction));
  set_shape_and_origin(problem, part.outline, line);
  for (int sample = 0; sample <= samples; ++sample) {
    line.depths.push_back(line.end * sample * sample / (samples * samples));
  }
  line.stresses = stresses_along(line, part, 0);
  for (const AddedField& load : problem.part.loads) {
    line.loads.push_back({load.name, stresses_along(line, part, line.loads.size() + 1)});
  }
  line.warnings = risk.warnings;
  if (problem.part.service && problem.part.service->own_steps) {
    line.warnings.emplace_back("the scenario holds the stress of one step for ever; add "
                               "[[service]] steps for its history");
  }
  return line;
}

} // namespace fissura
