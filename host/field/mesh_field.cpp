#include "mesh_field.hpp"

#include <algorithm>
#include <map>
#include <numbers>

#include <fmt/core.h>

#include "cell_shapes.hpp"

namespace fissura {
namespace {

/// The columns of what is interpolated in a cell: position, stress tensor, plastic strain.
using Quantities = Eigen::Matrix<double, Eigen::Dynamic, 10, Eigen::RowMajor>;
using Quantity = Eigen::Matrix<double, 1, 10>;

class CellIntegrator {
public:
  CellIntegrator(const MeshField& field, const FieldSink& sink) : field_(field), sink_(sink) {}

  void integrate() {
    const Mesh& mesh = field_.mesh;
    const MeshValues& stress = field_.stress;
    const MeshValues& strain = field_.plastic_strain;
    for (cell_ = 0; cell_ < mesh.types.size(); ++cell_) {
      dimensions_ = cell_shape(mesh.types[0]).value_or(CellShape{}).dimensions;
      const std::size_t start = cell_ == 0 ? 0 : mesh.offsets[cell_ - 1];
      nodes_.resize(static_cast<Eigen::Index>(mesh.offsets[cell_] - start), Eigen::NoChange);
      for (Eigen::Index row = 0; row < nodes_.rows(); ++row) {
        const std::size_t node = mesh.connectivity[start + static_cast<std::size_t>(row)];
        const auto item = [&](const MeshValues& array) { return array.on_points ? node : cell_; };
        std::ranges::copy(mesh.points[node], &nodes_(row, 0));
        std::copy_n(&stress.values[6 * item(stress)], 6, &nodes_(row, 3));
        nodes_(row, 9) = strain.values.empty() ? NAN : strain.values[item(strain)];
      }
      integrate_cell(mesh.types[cell_], stress.on_points || strain.on_points);
    }
  }

  [[nodiscard]] FieldInfo info() const {
    FieldInfo info{.length_unit = field_.length_unit};
    if (dimensions_ == 2) {
      info.notes.emplace_back(field_.axisymmetric
                                  ? "the cells are turned through a full circle about the y axis"
                                  : "the cells are plane, and one length unit thick unless "
                                    "thickness or volume_factor says otherwise");
    }
    return info;
  }

private:
  [[nodiscard]] FieldPoint point_at(const Quantity& values, std::uint64_t number,
                                    double volume) const {
    FieldPoint point{0, cell_, number, volume * std::pow(field_.length_unit, 3), {}, values[9]};
    const Quantity scaled = values * field_.stress_unit;
    point.set_stress({scaled[3], scaled[4], scaled[5], scaled[6], scaled[7], scaled[8]});
    for (std::size_t axis = 0; axis < 3; ++axis) {
      point.position[axis] = values[static_cast<Eigen::Index>(axis)] * field_.length_unit;
    }
    return point;
  }

  /// Sends the nodes, which hold the peaks. Returns by how much stress varies, relative to its
  /// size.
  double send_nodes() {
    double size = 0;
    for (Eigen::Index row = 0; row < nodes_.rows(); ++row) {
      const FieldPoint node = point_at(nodes_.row(row), 10000 + static_cast<std::uint64_t>(row), 0);
      size = std::max(size, node.principal[0] / field_.stress_unit);
      sink_.point(node);
    }
    const auto tensors = nodes_.middleCols<6>(3);
    const double spread = (tensors.colwise().maxCoeff() - tensors.colwise().minCoeff()).maxCoeff();
    return size > 0 ? std::min(spread / size, 3.0) : 0;
  }

  [[nodiscard]] double jacobian(const CellRule& rule, Eigen::Index row) const {
    const auto slope = [&](std::size_t axis) -> Eigen::RowVector3d {
      return rule.slopes[axis].row(row).lazyProduct(nodes_.leftCols<3>());
    };
    const Eigen::RowVector3d u = slope(0);
    const Eigen::RowVector3d v = slope(1);
    const Eigen::RowVector3d w = dimensions_ == 3 ? slope(2) : Eigen::RowVector3d(0, 0, 1);
    return (u[1] * v[2] - u[2] * v[1]) * w[0] + (u[2] * v[0] - u[0] * v[2]) * w[1] +
           (u[0] * v[1] - u[1] * v[0]) * w[2];
  }

  void check_shape(const CellShape& shape) const {
    const auto extent = [this](Eigen::Index axis) {
      return nodes_.col(axis).maxCoeff() - nodes_.col(axis).minCoeff();
    };
    if (shape.dimensions != dimensions_) {
      fail("is of another dimension than cell 0; keep only the solids");
    }
    if (dimensions_ == 2 && extent(2) > 1e-6 * (extent(0) + extent(1))) {
      fail("is a surface that does not lie in the xy plane; export the solids, or turn the model");
    }
    if (field_.axisymmetric && nodes_.col(0).minCoeff() < -1e-6 * extent(0)) {
      fail("has a negative radius; an axisymmetric model lies at x >= 0, about the y axis");
    }
  }

  void integrate_cell(int type, bool varies) {
    const CellShape shape = cell_shape(type).value_or(CellShape{});
    check_shape(shape);
    // A power m of a stress that changes by a share c across the cell is close to exp(m c x), which
    // this many Gauss points integrate to about 1e-4.
    const double steepness = varies ? sink_.exponent * send_nodes() : 0;
    const int order =
        std::clamp(static_cast<int>(2.7 + 1.1 * std::sqrt(steepness)), shape.quadratic ? 3 : 2, 14);
    const auto [entry, is_new] = rules_.try_emplace({type, order});
    const CellRule& rule = is_new ? (entry->second = cell_rule(type, order)) : entry->second;

    double handedness = 1;
    if (shape.either_handed) {
      const double own = std::copysign(1.0, jacobian(rule, rule.weights.size() / 2));
      handedness = dimensions_ == 2 ? own : handedness_.try_emplace(type, own).first->second;
    }
    double whole = 0;
    for (Eigen::Index row = 0; row < rule.weights.size(); ++row) {
      const Quantity values = rule.values.row(row).lazyProduct(nodes_);
      const double volume = handedness * jacobian(rule, row) * rule.weights[row] *
                            (field_.axisymmetric ? 2 * std::numbers::pi * std::abs(values[0]) : 1);
      if (volume < 0) {
        fail("has a negative volume, so it is inside out or folded; repair the mesh or the order "
             "of its nodes");
      }
      whole += volume;
      if (varies) {
        sink_.point(point_at(values, static_cast<std::uint64_t>(row), volume));
      }
    }
    if (!varies) {
      sink_.point(point_at(nodes_.colwise().mean(), 0, whole));
    }
  }

  [[noreturn]] void fail(const std::string& problem) const {
    throw InputError(field_.place, fmt::format("cell {} {}", cell_, problem));
  }

  const MeshField& field_;
  const FieldSink& sink_;

  int dimensions_ = 3;

  std::size_t cell_ = 0;
  Quantities nodes_;
  std::map<std::pair<int, int>, CellRule> rules_;
  std::map<int, double> handedness_; ///< Of the first cell of each type.
};

} // namespace

FieldInfo integrate_mesh(MeshField field, const FieldSink& sink) {
  CellIntegrator integrator(field, sink);
  integrator.integrate();
  FieldInfo info = integrator.info();
  info.mesh = std::move(field.mesh);
  return info;
}

} // namespace fissura
