#include "calculix_weights.hpp"
#include "fissura/field/vectors.hpp"

#include <algorithm>
#include <numeric>

namespace fissura {
namespace {

constexpr std::array<double, 3> three_weights{5, 8, 5};

/// The slope, up to a factor, of the line or parabola through evenly spaced points.
Vector3 slope_through(std::span<const Vector3> places, std::size_t point, std::size_t stride,
                      std::size_t side) {
  constexpr std::array<std::array<double, 3>, 3> parabola{
      {{-1.5, 2, -0.5}, {-0.5, 0, 0.5}, {0.5, -2, 1.5}}};
  const std::size_t own = point / stride % side;
  Vector3 slope{};
  for (std::size_t index = 0; index < side; ++index) {
    const double weight = side == 3 ? parabola[own][index] : index == 0 ? -1 : 1;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      slope[axis] += weight * places[point + index * stride - own * stride][axis];
    }
  }
  return slope;
}

/// The Jacobian of the map through the points themselves, or NaN if the seven digits that are
/// printed of their places are too few for it.
double jacobian_at(std::span<const Vector3> places, std::size_t point) {
  std::array<Vector3, 3> slopes{};
  if (places.size() == 9) { // Three layers of a triangle.
    const std::span<const Vector3> layer = places.subspan(point / 3 * 3, 3);
    slopes = {slope_through(layer.first(2), 0, 1, 2), slope_through(layer.last(2), 0, 1, 2),
              slope_through(places, point, 3, 3)};
  } else {
    const std::size_t side = places.size() == 8 ? 2 : 3;
    slopes = {slope_through(places, point, 1, side), slope_through(places, point, side, side),
              slope_through(places, point, side * side, side)};
  }
  if (!std::ranges::all_of(slopes, [&](const Vector3& slope) {
        return length_of(slope) > 3e-4 * length_of(places[point]);
      })) {
    return NAN;
  }
  return std::abs(triple_product(slopes[0], slopes[1], slopes[2]));
}

} // namespace

std::vector<double> volume_shares(std::span<const Vector3> places) {
  const std::size_t count = places.size();
  if (count != 1 && count != 2 && count != 4 && count != 8 && count != 9 && count != 27) {
    return {};
  }
  std::vector<double> shares(count, 1);
  std::vector<double> jacobians(count, 1);
  for (std::size_t point = 0; point < count && count >= 8; ++point) {
    shares[point] = count == 27 ? three_weights[point % 3] * three_weights[point / 3 % 3] *
                                      three_weights[point / 9]
                    : count == 9 ? three_weights[point / 3]
                                 : 1;
    jacobians[point] = std::isnan(places[0][0]) ? NAN : jacobian_at(places, point);
  }
  if (std::ranges::all_of(jacobians, [](double jacobian) { return jacobian > 0; })) {
    std::ranges::transform(shares, jacobians, shares.begin(), std::multiplies());
  }
  const double sum = std::reduce(shares.begin(), shares.end());
  for (double& share : shares) {
    share /= sum;
  }
  return shares;
}

} // namespace fissura
