#include "mesh_cells.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/base/progress.hpp"

namespace fissura {
namespace {

template <std::size_t Width>
void add_node(BernsteinPatch<Width>& patch, const Matrix<double>& matrix, std::size_t node,
              const std::array<double, Width>& value) {
  for (std::size_t row = 0; row < patch.values.size(); ++row) {
    const double weight = matrix[row][node];
    for (std::size_t part = 0; std::abs(weight) > 1e-13 && part < Width; ++part) {
      patch.values[row][part] += weight * value[part];
    }
  }
}

void check_plane_cell(const MeshField& field, std::size_t cell, bool axisymmetric) {
  Vector3 least{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Vector3 most{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  for (const std::uint64_t node : field.nodes_of(cell)) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      least[axis] = std::min(least[axis], field.mesh.points[node][axis]);
      most[axis] = std::max(most[axis], field.mesh.points[node][axis]);
    }
  }
  if (most[2] - least[2] > 1e-6 * (most[0] - least[0] + most[1] - least[1])) {
    field.fail(
        cell,
        "is a surface that does not lie in the xy plane; export the solids, or turn the model");
  }
  if (axisymmetric && least[0] < -1e-6 * (most[0] - least[0])) {
    field.fail(cell,
               "has a negative radius; an axisymmetric model lies at x >= 0, about the y axis");
  }
}

[[noreturn]] void refuse_stress(const MeshField& field, std::size_t cell) {
  std::string problem = "has a stress that is missing or not a finite number; export it for every "
                        "cell, or leave these out with where";
  if (!field.marks_stress.empty()) {
    problem += fmt::format(R"( = {{ "{}" = 1 }})", printable(field.marks_stress));
  }
  field.fail(cell, problem);
}

/// All the points as one, at their centre.
CellPoint lumped(const std::vector<CellPoint>& points) {
  CellPoint whole{};
  for (const CellPoint& point : points) {
    whole.volume += point.volume;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      whole.place[axis] += point.volume * point.place[axis];
    }
  }
  for (double& coordinate : whole.place) {
    coordinate = whole.volume != 0 ? coordinate / whole.volume : 0;
  }
  return whole;
}

bool have_unequal_volumes(const std::vector<CellPoint>& points) {
  constexpr double rounding = 1e-3;
  return std::ranges::any_of(points, [&](const CellPoint& point) {
    return std::abs(point.volume - points[0].volume) > rounding * std::abs(point.volume);
  });
}

} // namespace

MeshCells::MeshCells(const Setting& section)
    : section_(section), units_(section),
      axisymmetric_(section.has("axisymmetric") && section.find("axisymmetric")->flag()),
      temperature_unit_(section.has("temperature_unit")
                            ? section.unit_of("temperature_unit", measures::temperature)
                            : Unit{}) {}

void MeshCells::check(const MeshField& field) const {
  const bool solid = cell_dimensions(field.mesh.types[0]) == 3;
  if (solid && axisymmetric_) {
    section_.find("axisymmetric")
        ->fail("the cells are solids; remove this, and use volume_factor for a sector");
  }
  if (section_.has("thickness") && (solid || axisymmetric_)) {
    section_.find("thickness")
        ->fail(fmt::format("this is for plane cells, and these are {}; remove it",
                           solid ? "solids" : "turned about an axis"));
  }
  if (axisymmetric_ && field.lacks_zz) {
    section_.find("axisymmetric")
        ->fail("the stress has no zz component, which is the hoop stress; export all four");
  }
  const MeshValues& strain = field.plastic_strain;
  if (!strain.values.empty() &&
      (strain.on_points ? field.stress.per_cell > 1
                        : strain.per_cell > 1 && !strain.has_points_of(field.stress))) {
    throw InputError(field.place, "only one of the stress and the plastic strain is at integration "
                                  "points; export both there");
  }
  if (field.temperature.on_points && field.stress.per_cell > 1) {
    throw InputError(field.place, "the stress is at integration points and the temperature on "
                                  "nodes; export both on the nodes");
  }
  if (field.temperature.per_cell > 1 && !field.temperature.has_points_of(field.stress)) {
    throw InputError(field.place, "the temperature is at integration points that the stress is "
                                  "not at; export both on the nodes");
  }
  for (std::size_t cell = 0; !solid && cell < field.mesh.types.size(); ++cell) {
    check_plane_cell(field, cell, axisymmetric_);
  }
}

PointData MeshCells::data_at(const MeshField& field, std::size_t cell, std::size_t node,
                             std::size_t point) const {
  const auto item = [&](const MeshValues& array) {
    return array.on_points ? node : cell * array.per_cell + point % array.per_cell;
  };
  PointData data{};
  for (std::size_t part = 0; part < 6; ++part) {
    data[part] = units_.stress * field.stress.values[6 * item(field.stress) + part];
    if (!(std::abs(data[part]) < Bounds::huge)) {
      refuse_stress(field, cell);
    }
  }
  const MeshValues& strain = field.plastic_strain;
  data[strain_slot] = strain.values.empty() ? NAN : strain.values[item(strain)];
  const MeshValues& heat = field.temperature;
  data[temperature_slot] =
      heat.values.empty() ? NAN : temperature_unit_.to_si(heat.values[item(heat)]);
  return data;
}

double MeshCells::peak_of(const MeshField& field, const Integrand& integrand) const {
  double peak = 0;
  std::vector<bool> seen(field.mesh.points.size());
  for (std::size_t cell = 0; cell < field.mesh.types.size(); ++cell) {
    for (const std::uint64_t node : field.nodes_of(cell)) {
      if (!seen[node]) {
        peak = std::max(peak, integrand.stress_at(data_at(field, cell, node, 0)));
        seen[node] = field.stress.on_points;
      }
    }
  }
  return peak > 0 ? peak : units_.stress;
}

const Matrix<double>& MeshCells::matrix_of(int type, std::size_t nodes) {
  const auto [place, is_new] = matrices_.try_emplace({type, nodes});
  return is_new ? (place->second = control_matrix(type, nodes)) : place->second;
}

std::vector<std::uint64_t> MeshCells::corner_nodes(const MeshField& field, std::size_t cell) {
  check_in();
  const std::span<const std::uint64_t> nodes = field.nodes_of(cell);
  const Matrix<double>& matrix = matrix_of(field.mesh.types[cell], nodes.size());
  const CellShape shape = cell_shape(field.mesh.types[cell], nodes.size()).value_or(CellShape{});
  const auto last = static_cast<std::size_t>(shape.degree);
  std::vector<std::uint64_t> corners;
  for (std::size_t corner = 0; corner < (shape.dimensions == 3 ? 8U : 4U); ++corner) {
    // A control point at a corner is the value of one node.
    const auto weights =
        matrix[last *
               ((corner & 1U) + (last + 1) * ((corner >> 1 & 1U) + (last + 1) * (corner >> 2)))];
    corners.push_back(
        nodes[static_cast<std::size_t>(std::ranges::max_element(weights) - weights.begin())]);
  }
  return corners;
}

const CellField& MeshCells::patch(const MeshField& field, std::size_t cell) {
  check_in();
  const std::span<const std::uint64_t> nodes = field.nodes_of(cell);
  const int type = field.mesh.types[cell];
  const Matrix<double>& matrix = matrix_of(type, nodes.size());
  const CellShape shape = cell_shape(type, nodes.size()).value_or(CellShape{});
  const auto side = static_cast<std::size_t>(shape.degree) + 1;
  patch_.place.sides = patch_.data.sides = {side, side, shape.dimensions == 3 ? side : 1};
  patch_.place.values.assign(matrix.rows(), {});
  patch_.data.values.assign(varies_in_cells(field) ? matrix.rows() : 0, {});
  patch_.axisymmetric = axisymmetric_;
  patch_.thickness = units_.length;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    const Vector3& at = field.mesh.points[nodes[node]];
    add_node(patch_.place, matrix, node,
             {at[0] * units_.length, at[1] * units_.length, at[2] * units_.length});
    if (varies_in_cells(field)) {
      add_node(patch_.data, matrix, node, data_at(field, cell, nodes[node], 0));
    }
  }
  return patch_;
}

std::vector<CellPoint> MeshCells::placed_points(const MeshField& field, std::size_t cell,
                                                const PointRule& rule, CellQuadrature& quadrature) {
  auto known =
      std::ranges::find_if(placed_rules_, [&](const auto& own) { return own.first == rule; });
  if (known == placed_rules_.end()) {
    known = placed_rules_.emplace(known, rule, unit_points(rule, field, cell, quadrature));
  }
  std::vector<CellPoint> points;
  for (const UnitPoint& unit : known->second) {
    points.push_back(point_of_cell(patch_, unit.place, quadrature));
    points.back().volume *= unit.weight;
  }
  return points;
}

// Points are numbered as Abaqus and CalculiX do: the first axis runs fastest in a square or a cube,
// and in a triangle each lies towards the corner of its number.
std::vector<CellPoint> MeshCells::usual_points(const MeshField& field, std::size_t cell,
                                               std::size_t count, const CellPoint& whole,
                                               CellQuadrature& quadrature) {
  const std::span<const std::uint64_t> nodes = field.nodes_of(cell);
  const CellShape shape = cell_shape(field.mesh.types[cell], nodes.size()).value_or(CellShape{});
  std::vector<CellPoint> points(count, whole);
  const auto order = static_cast<int>(std::lround(std::pow(count, 1.0 / shape.dimensions)));
  const bool simple = shape.family == CellFamily::simplex
                          ? count == static_cast<std::size_t>(shape.dimensions) + 1
                          : shape.family == CellFamily::wedge && count == 2;
  if (count > 1 && shape.family == CellFamily::cube &&
      std::pow(order, shape.dimensions) == static_cast<double>(count)) {
    points = quadrature.points(patch_, {{}, 1, order});
  } else if (count > 1 && !simple) {
    field.fail(cell, fmt::format("has values at {} integration points, whose weights are not known "
                                 "for its shape; export "
                                 "each kind of element apart, or the stress at the nodes",
                                 count));
  } else if (count == 3 && axisymmetric_) {
    const auto radius = [&](std::size_t corner) { return field.mesh.points[nodes[corner]][0]; };
    for (std::size_t point = 0; point < count; ++point) {
      points[point].volume *= radius(point) / 2 + (radius(0) + radius(1) + radius(2)) / 6;
    }
  }
  return points;
}

std::vector<CellPoint> MeshCells::integration_points(const MeshField& field, std::size_t cell,
                                                     CellQuadrature& quadrature) {
  const CellField& own = patch(field, cell);
  const std::vector<CellPoint>& fine =
      quadrature.points(own, {{}, 1, static_cast<int>(own.place.sides[0])});
  const CellPoint whole = lumped(fine);
  if (std::ranges::any_of(fine, [&](const CellPoint& point) {
        return point.volume * whole.volume < -1e-9 * whole.volume * whole.volume;
      })) {
    field.fail(cell, "is folded, so that part of it has a negative volume; repair the mesh or the "
                     "order of its nodes");
  }
  const MeshValues& stress = field.stress;
  std::vector<CellPoint> points;
  if (stress.rule_of_cell.empty()) {
    points = usual_points(field, cell, stress.per_cell, whole, quadrature);
  } else if (const PointRule& rule = stress.rules[stress.rule_of_cell[cell]]; rule.places.empty()) {
    points = usual_points(field, cell, rule.count, whole, quadrature);
    has_assumed_an_order_ = has_assumed_an_order_ || have_unequal_volumes(points);
  } else {
    points = placed_points(field, cell, rule, quadrature);
  }
  const double sum = lumped(points).volume;
  for (std::size_t point = 0; point < points.size(); ++point) {
    points[point].volume *= sum != 0 ? whole.volume / sum : 0;
    points[point].data = data_at(field, cell, 0, point);
  }
  return points;
}

} // namespace fissura
