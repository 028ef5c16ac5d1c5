#include "cell_shapes.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include <Eigen/LU>

#include "fissura/base/quadrature.hpp"

namespace fissura {
namespace {

using Triple = std::array<int, 3>;

enum class Family : std::uint8_t { cube, simplex, wedge, pyramid };

/// Nodes are VTK's, as three digits each: their reference coordinates in halves.
struct Definition {
  int type;
  Family family;
  int dimensions;
  int nodes;
  std::string_view places;
};

constexpr std::string_view triangle = "000 200 020 100 110 010";
constexpr std::string_view square = "000 200 220 020 100 210 120 010 110";
constexpr std::string_view tetrahedron = "000 200 020 002 100 110 010 001 101 011";
constexpr std::string_view wedge = "000 200 020 002 202 022 100 110 010 102 112 012 001 201 021";
constexpr std::string_view cube = "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 "
                                  "001 201 221 021 011 211 101 121 110 112 111";
/// A cube whose face at a third coordinate of 0 has shrunk to the apex.
constexpr std::string_view pyramid = "002 022 222 202 000 012 122 212 102 001 021 221 201";
constexpr std::string_view voxel = "000 200 020 220 002 202 022 222";

constexpr auto definitions = std::to_array<Definition>({{5, Family::simplex, 2, 3, triangle},
                                                        {22, Family::simplex, 2, 6, triangle},
                                                        {8, Family::cube, 2, 4, voxel},
                                                        {9, Family::cube, 2, 4, square},
                                                        {23, Family::cube, 2, 8, square},
                                                        {28, Family::cube, 2, 9, square},
                                                        {10, Family::simplex, 3, 4, tetrahedron},
                                                        {24, Family::simplex, 3, 10, tetrahedron},
                                                        {11, Family::cube, 3, 8, voxel},
                                                        {12, Family::cube, 3, 8, cube},
                                                        {25, Family::cube, 3, 20, cube},
                                                        {29, Family::cube, 3, 27, cube},
                                                        {13, Family::wedge, 3, 6, wedge},
                                                        {26, Family::wedge, 3, 15, wedge},
                                                        {14, Family::pyramid, 3, 5, pyramid},
                                                        {27, Family::pyramid, 3, 13, pyramid}});

bool is_quadratic(const Definition& cell) { return cell.type > 20; }

/// The powers of the monomials that the shape functions span.
std::vector<Triple> monomials(const Definition& cell) {
  const int degree = is_quadratic(cell) ? 2 : 1;
  const bool complete = cell.type == 28 || cell.type == 29;
  std::vector<Triple> powers;
  for (int code = 0; code < 27; ++code) {
    const Triple power{code % 3, code / 3 % 3, code / 9};
    const int total = power[0] + power[1] + power[2];
    bool kept = std::ranges::max(power) <= degree && (cell.dimensions == 3 || power[2] == 0);
    if (cell.family == Family::simplex) {
      kept = kept && total <= degree;
    } else if (cell.family == Family::pyramid) {
      kept = kept && power[2] >= std::max(power[0], power[1]) && total < 6;
    } else if (cell.family == Family::wedge) {
      kept = kept && power[0] + power[1] <= degree && total < 4;
    } else {
      kept = kept && (complete || std::ranges::count(power, 2) <= 1);
    }
    if (kept) {
      powers.push_back(power);
    }
  }
  return powers;
}

/// The monomials at a point, or their derivatives along `axis` if that is 0, 1 or 2.
Eigen::RowVectorXd evaluate(const std::vector<Triple>& powers, const std::array<double, 3>& at,
                            std::size_t axis) {
  Eigen::RowVectorXd row = Eigen::RowVectorXd::Ones(static_cast<Eigen::Index>(powers.size()));
  for (std::size_t term = 0; term < powers.size(); ++term) {
    for (std::size_t along = 0; along < 3; ++along) {
      const int power = powers[term][along];
      row[static_cast<Eigen::Index>(term)] *=
          along == axis ? power * std::pow(at[along], std::max(power - 1, 0))
                        : std::pow(at[along], power);
    }
  }
  return row;
}

/// Turns a row of monomials into a row of shape functions.
Eigen::MatrixXd shape_matrix(const Definition& cell, const std::vector<Triple>& powers) {
  const auto size = static_cast<Eigen::Index>(powers.size());
  Eigen::MatrixXd at_nodes(size, size);
  for (Eigen::Index node = 0; node < size; ++node) {
    const std::string_view digits = cell.places.substr(4 * static_cast<std::size_t>(node));
    at_nodes.row(node) = evaluate(
        powers, {(digits[0] - '0') / 2.0, (digits[1] - '0') / 2.0, (digits[2] - '0') / 2.0}, 3);
  }
  return at_nodes.partialPivLu().inverse();
}

} // namespace

std::optional<CellShape> cell_shape(int type) {
  const auto* cell = std::ranges::find(definitions, type, &Definition::type);
  if (cell == definitions.end()) {
    return std::nullopt;
  }
  return CellShape{cell->dimensions, cell->nodes, is_quadratic(*cell),
                   cell->dimensions == 2 || cell->family == Family::wedge};
}

CellRule cell_rule(int type, int order) {
  const Definition& cell = *std::ranges::find(definitions, type, &Definition::type);
  const std::vector<Triple> powers = monomials(cell);
  const Eigen::MatrixXd shapes = shape_matrix(cell, powers);
  const std::vector<QuadraturePoint> line = gauss_rule(order);
  const std::vector<QuadraturePoint> depth =
      cell.dimensions == 3 ? line : std::vector<QuadraturePoint>{{0, 1}};
  const auto points = static_cast<Eigen::Index>(line.size() * line.size() * depth.size());
  CellRule rule{Eigen::VectorXd(points), Eigen::MatrixXd(points, cell.nodes), {}};
  rule.slopes.fill(rule.values);
  Eigen::Index row = 0;
  for (const QuadraturePoint& w : depth) {
    for (const QuadraturePoint& v : line) {
      for (const QuadraturePoint& u : line) {
        const double across = cell.family == Family::simplex ? 1 - w.x : 1;
        const double along =
            cell.family == Family::simplex || cell.family == Family::wedge ? across * (1 - v.x) : 1;
        const std::array<double, 3> at{u.x * along, v.x * across, w.x};
        rule.weights[row] = u.weight * v.weight * w.weight * along * across;
        rule.values.row(row) = evaluate(powers, at, 3).lazyProduct(shapes);
        for (std::size_t axis = 0; axis < 3; ++axis) {
          rule.slopes[axis].row(row) = evaluate(powers, at, axis).lazyProduct(shapes);
        }
        ++row;
      }
    }
  }
  return rule;
}

} // namespace fissura
