#include "cell_quadrature.hpp"

#include <algorithm>
#include <numbers>
#include <queue>

#include "fissura/base/quadrature.hpp"
#include "fissura/field/vectors.hpp"

namespace fissura {
namespace {

/// How large the components of the stress are on a patch, and how much any of them varies.
struct StressRange {
  double size = 0, spread = 0;

  explicit StressRange(const DataPatch& data) {
    for (std::size_t part = 0; part < 6; ++part) {
      double least = HUGE_VAL;
      double most = -HUGE_VAL;
      for (const PointData& value : data.values) {
        least = std::min(least, value[part]);
        most = std::max(most, value[part]);
      }
      size = std::max({size, -least, most});
      spread = std::max(spread, most - least);
    }
  }
};

double sum_over(const std::vector<CellPoint>& points, const Integrand& integrand) {
  double sum = 0;
  for (const CellPoint& point : points) {
    sum += std::abs(point.volume) * integrand(point);
  }
  return sum;
}

} // namespace

void RunningIntegral::add(CellQuadrature& quadrature, const CellField& field, std::size_t parts,
                          std::vector<CellBox>& boxes) {
  const double floor = std::max(rough, refined.integral) / static_cast<double>(parts);
  const CellQuadrature::Result own = quadrature.refine(field, integrand, floor, boxes);
  refined.integral += own.integral;
  refined.error += own.error;
}

double RunningIntegral::relative_error() const {
  const double whole = std::max(rough, refined.integral);
  return whole > 0 ? refined.error / whole : 0;
}

Tensor tensor_of(const PointData& data) {
  return {data[0], data[1], data[2], data[3], data[4], data[5]};
}

double Integrand::stress_at(const PointData& data, const Vector3& normal) const {
  const Tensor tensor = tensor_of(data);
  return stress(normal == Vector3{} ? principal_stresses(tensor) : stresses_in_face(tensor, normal),
                data[temperature_slot]);
}

double Integrand::operator()(const CellPoint& point) const {
  const double own = stress_at(point.data, point.normal);
  return own > 0 ? std::min(std::pow(own / reference, exponent), 1e250) : 0;
}

const CellQuadrature::Rule& CellQuadrature::rule(std::size_t side, int order) {
  const auto [place, is_new] = rules_.try_emplace({side, order});
  if (is_new) {
    std::vector<double> places;
    for (const QuadraturePoint& point : gauss_rule(order)) {
      places.push_back(point.x);
      place->second.weights.push_back(point.weight);
    }
    place->second.values = bernstein_values(side, places);
    place->second.slopes = bernstein_slopes(side, places);
  }
  return place->second;
}

const CellField& CellQuadrature::part_of(const CellField& field, const CellBox& box) {
  if (box.size == 1) {
    return field;
  }
  std::array<Matrix<double>, 3> parts;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    parts[axis] =
        bernstein_part(field.place.sides[0], box.corner[axis], box.corner[axis] + box.size);
  }
  apply_to_all(field.place, {parts.data(), &parts[1], &parts[2]}, part_.place);
  apply_to_all(field.data, {parts.data(), &parts[1], &parts[2]}, part_.data);
  part_.axisymmetric = field.axisymmetric;
  part_.thickness = field.thickness;
  part_.is_face = field.is_face;
  return part_;
}

const std::vector<CellPoint>& CellQuadrature::points_of_whole(const CellField& field, int order) {
  const Rule& own = rule(field.place.sides[0], order);
  const bool solid = field.place.sides[2] > 1;
  const std::array values{&own.values, &own.values, &own.values};
  apply_to_all(field.place, values, places_);
  for (std::size_t axis = 0; axis < (solid ? 3 : 2); ++axis) {
    std::array matrices = values;
    matrices[axis] = &own.slopes;
    apply_to_all(field.place, matrices, slopes_[axis]);
  }
  const bool has_data = !field.data.values.empty();
  if (has_data) {
    apply_to_all(field.data, values, data_);
  }
  const std::size_t side = own.weights.size();
  points_.resize(places_.values.size());
  for (std::size_t index = 0; index < points_.size(); ++index) {
    const Vector3& place = places_.values[index];
    const double depth = solid                ? own.weights[index / side / side]
                         : field.axisymmetric ? 2 * std::numbers::pi * std::abs(place[0])
                                              : field.thickness;
    const Vector3 area = cross(slopes_[0].values[index], slopes_[1].values[index]);
    const double jacobian = solid           ? dot(area, slopes_[2].values[index])
                            : field.is_face ? length_of(area)
                                            : area[2];
    points_[index] = {place, has_data ? data_.values[index] : PointData{},
                      jacobian * own.weights[index % side] * own.weights[index / side % side] *
                          depth,
                      field.is_face && jacobian > 0 ? unit_along(area) : Vector3{}};
  }
  return points_;
}

const std::vector<CellPoint>& CellQuadrature::points(const CellField& field, const CellBox& box) {
  return points_of_whole(part_of(field, box), box.order);
}

double CellQuadrature::integral(const CellField& field, const CellBox& box,
                                const Integrand& integrand) {
  return sum_over(points(field, box), integrand);
}

// Every criterion is convex in the stress tensor, or nearly, so it is largest at a control point.
CellQuadrature::Judged CellQuadrature::judge(const CellField& field, CellBox box,
                                             const Integrand& integrand, double negligible) {
  const CellField& part = part_of(field, box);
  const StressRange range(part.data);
  const int least_order = static_cast<int>(part.place.sides[0]);
  const Vector3 normal = field.is_face ? points_of_whole(part, 1)[0].normal : Vector3{};
  double peak = 0;
  double lowest = HUGE_VAL;
  for (const PointData& value : part.data.values) {
    const double stress = integrand.stress_at(value, normal);
    peak = std::max(peak, stress);
    lowest = std::min(lowest, stress);
  }
  box.order = std::max(box.order, least_order);
  // Principal stresses are not known to better than this.
  if (peak <= 1e-7 * range.size) {
    return {box};
  }
  const std::vector<CellPoint>& fewest = points_of_whole(part, least_order);
  double volume = 0;
  for (const CellPoint& point : fewest) {
    volume += std::abs(point.volume);
  }
  const double most = std::min(std::pow(peak / integrand.reference, integrand.exponent), 1e250);
  // A power m of a stress that changes by a share c across the box is close to exp(m c x).
  // On a face the normal may turn, and with it the stress that counts.
  const double spread = std::max(
      {range.spread, integrand.is_heated ? peak - lowest : 0, field.is_face ? peak / 10 : 0});
  const double steepness = integrand.exponent * std::min(spread / peak, 3.0);
  if (const double bound = most * volume * std::min(steepness, 1.0); bound <= negligible) {
    return {box, 0, bound / 2};
  }
  const int needed = box.order;
  box.order = std::max(
      {box.order, least_order + 1, std::min(static_cast<int>(3 + 1.1 * std::sqrt(steepness)), 7)});
  const double coarse = sum_over(
      box.order - 1 == least_order ? fewest : points_of_whole(part, box.order - 1), integrand);
  double fine = 0;
  double highest = 0;
  for (const CellPoint& point : points_of_whole(part, box.order)) {
    const double value = integrand(point);
    fine += std::abs(point.volume) * value;
    highest = std::max(highest, value);
  }
  // Both rules can miss a corner that is in tension, or a peak between their points.
  const double missed = most > 30 * highest ? 0.01 * most * volume : 0;
  const double error = std::abs(fine - coarse) + missed;
  box.order -= box.order > needed && error < 1e-6 * fine ? 1 : 0;
  return {box, fine, error};
}

CellQuadrature::Result CellQuadrature::refine(const CellField& field, const Integrand& integrand,
                                              double floor, std::vector<CellBox>& boxes) {
  constexpr std::size_t most_boxes = 4000;
  constexpr double allowed = tolerance / 2;
  const unsigned children = field.place.sides[2] > 1 ? 8 : 4;
  std::priority_queue<Judged> judged;
  Result whole;
  const auto add = [&](const CellBox& box) {
    const double share = std::pow(box.size, children == 8 ? 3 : 2);
    const Judged own = judge(field, box, integrand, allowed * share * floor);
    whole.integral += own.integral;
    whole.error += own.error;
    judged.push(own);
  };
  std::ranges::for_each(boxes, add);
  while (whole.error > allowed * std::max(whole.integral, floor) && judged.size() < most_boxes &&
         judged.top().box.size > 1e-6) {
    const Judged worst = judged.top();
    judged.pop();
    whole.integral -= worst.integral;
    whole.error -= worst.error;
    const double half = worst.box.size / 2;
    for (unsigned child = 0; child < children; ++child) {
      Vector3 corner = worst.box.corner;
      for (unsigned axis = 0; axis < 3; ++axis) {
        corner[axis] += (child >> axis & 1U) != 0 ? half : 0;
      }
      add({corner, half, std::min(worst.box.order - 2, 4)});
    }
    // A huge bound that has been taken off leaves its rounding error behind.
    if (worst.error > 1e6 * whole.error) {
      whole.error = 0;
      for (auto rest = judged; !rest.empty(); rest.pop()) {
        whole.error += rest.top().error;
      }
    }
  }
  for (boxes.clear(); !judged.empty(); judged.pop()) {
    boxes.push_back(judged.top().box);
  }
  return whole;
}

} // namespace fissura
