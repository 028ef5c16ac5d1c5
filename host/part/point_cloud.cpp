#include "point_cloud.hpp"
#include "fissura/field/vectors.hpp"

#include <algorithm>

#include <Eigen/Cholesky>

namespace fissura {

PointCloud::PointCloud(std::vector<ElementRisk> elements) : elements_(std::move(elements)) {
  std::erase_if(elements_, [](const ElementRisk& element) { return element.is_face; });
}

void PointCloud::add(const FieldPoint& point) {
  if (point.volume > 0) { // Nodes come once for each of their cells, and would crowd the rest out.
    points_.push_back({point.position, point.tensor});
  }
}

const ElementRisk& PointCloud::nearest_element(const Vector3& place) const {
  return *std::ranges::min_element(elements_, {}, [&](const ElementRisk& element) {
    Vector3 gap{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      gap[axis] = place[axis] - std::clamp(place[axis], element.low[axis], element.high[axis]);
    }
    return dot(gap, gap);
  });
}

double PointCloud::element_size(const Vector3& place, const Vector3& direction) const {
  const ElementRisk& element = nearest_element(place);
  return dot(moved(element.high, -1, element.low),
             {std::abs(direction[0]), std::abs(direction[1]), std::abs(direction[2])});
}

PointCloud::Fit PointCloud::fit_at(const Vector3& place) const {
  constexpr std::size_t neighbours = 32;
  // Distances are measured in sides of the element, which may be long and thin.
  const ElementRisk& element = nearest_element(place);
  Vector3 sides = moved(element.high, -1, element.low);
  const double longest = std::max(std::ranges::max(sides), 1e-30);
  std::ranges::replace_if(
      sides, [&](double side) { return side < 1e-6 * longest; }, longest);
  const auto offset = [&](const Point& point) {
    return Vector3{(point.place[0] - place[0]) / sides[0], (point.place[1] - place[1]) / sides[1],
                   (point.place[2] - place[2]) / sides[2]};
  };
  std::vector<std::pair<double, const Point*>> nearest;
  nearest.reserve(points_.size());
  for (const Point& point : points_) {
    nearest.emplace_back(dot(offset(point), offset(point)), &point);
  }
  const std::size_t count = std::min(neighbours, nearest.size());
  std::partial_sort(nearest.begin(), nearest.begin() + static_cast<std::ptrdiff_t>(count),
                    nearest.end());
  const double softening = nearest[count - 1].first / 16 + 1e-12;
  Eigen::Matrix4d moments = Eigen::Matrix4d::Zero();
  std::array<Eigen::Vector4d, 6> sums;
  sums.fill(Eigen::Vector4d::Zero());
  for (std::size_t index = 0; index < count; ++index) {
    const Point& point = *nearest[index].second;
    const Vector3 at = offset(point);
    const Eigen::Vector4d terms(1, at[0], at[1], at[2]);
    const double weight = std::pow(1 + nearest[index].first / softening, -3);
    moments += weight * terms * terms.transpose();
    for (std::size_t part = 0; part < 6; ++part) {
      sums[part] += weight * point.stress[part] * terms;
    }
  }
  // Along an axis on which the points do not spread, this makes the slope 0.
  moments.diagonal().tail<3>().array() += 1e-9 * moments(0, 0) * softening;
  const Eigen::LLT<Eigen::Matrix4d> solver(moments);
  Fit fit{};
  for (std::size_t part = 0; part < 6; ++part) {
    const Eigen::Vector4d solved = solver.solve(sums[part]);
    fit.stress[part] = solved[0];
    for (std::size_t axis = 0; axis < 3; ++axis) {
      fit.slopes[axis][part] = solved[static_cast<Eigen::Index>(axis) + 1] / sides[axis];
    }
  }
  return fit;
}

double PointCloud::way_out(const Vector3& from, const Vector3& direction) const {
  struct Crossing {
    double enters, leaves, slack;
  };
  std::vector<Crossing> crossings;
  for (const ElementRisk& element : elements_) {
    const Vector3 sides = moved(element.high, -1, element.low);
    Crossing crossing{-HUGE_VAL, HUGE_VAL, length_of(sides) / 4};
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double low = element.low[axis] - from[axis];
      const double high = element.high[axis] - from[axis];
      if (std::abs(direction[axis]) > 1e-9) {
        crossing.enters =
            std::max(crossing.enters, std::min(low / direction[axis], high / direction[axis]));
        crossing.leaves =
            std::min(crossing.leaves, std::max(low / direction[axis], high / direction[axis]));
      } else if (low > sides[axis] / 10 + 1e-12 || high < -sides[axis] / 10 - 1e-12) {
        crossing.leaves = -HUGE_VAL;
      }
    }
    if (crossing.leaves > std::max(crossing.enters, 0.0)) {
      crossings.push_back(crossing);
    }
  }
  std::ranges::sort(crossings, {}, &Crossing::enters);
  double reached = 0;
  for (const Crossing& crossing : crossings) {
    reached =
        crossing.enters <= reached + crossing.slack ? std::max(reached, crossing.leaves) : reached;
  }
  return reached;
}

} // namespace fissura
