#pragma once

#include <atomic>
#include <vector>

#include "fissura/field/equivalent_stress.hpp"
#include "vectors.hpp"

namespace fissura {

/// The normal of a flaw, and the share of all flaws that it stands for.
struct FlawDirection {
  Vector3 normal;
  double weight;
};

enum class DirectionSpan : bool {
  mirrored, ///< Enough where the axes are the principal ones.
  whole
};

/// A Gauss rule over the directions, densest about the first axis. On a surface they lie in the
/// plane of the first two.
std::vector<FlawDirection> flaw_directions(bool on_surface, int order, DirectionSpan span);

/// The order of a mirrored rule. The higher the modulus, the narrower the peak to resolve.
inline int direction_order(double modulus) { return static_cast<int>(14 + 4 * std::sqrt(modulus)); }

/// What a flaw feels: the normal stress where it is positive, or with a shear weight Shetty's
/// mixture of it and the shear.
inline double stress_on_flaw(const Tensor& stress, const Vector3& normal, double shear_weight) {
  const Vector3 traction = traction_on(stress, normal);
  const double opening = dot(traction, normal);
  const double shear_squared = std::max(dot(traction, traction) - opening * opening, 0.0);
  return (opening + std::sqrt(opening * opening + shear_weight * shear_squared)) / 2;
}

/// Shear acts on a flaw only where some stress is tensile by more than a file's rounding.
inline bool has_tension(const Vector3& principal) {
  return principal[0] > 1e-6 * -std::min(principal[1], principal[2]) && principal[0] > 0;
}

/// Batdorf's mean over directions of the stress on a flaw to the power of the modulus, as the
/// uniaxial stress that gives the same.
class DirectionMeans {
public:
  DirectionMeans(const FlawResponse& response, double modulus);

  /// Safe to call from several threads.
  [[nodiscard]] double equivalent(const Vector3& principal) const;

private:
  [[nodiscard]] double root_mean_power(const Vector3& principal) const;
  [[nodiscard]] double tabulated(const Vector3& principal) const;
  [[nodiscard]] double node(std::size_t row, std::size_t column) const;

  FlawResponse response_;
  double modulus_;
  std::vector<FlawDirection> directions_;
  double uniaxial_;
  std::size_t side_;
  mutable std::vector<std::atomic<double>> nodes_; ///< Each is 0 until it is first needed.
};

} // namespace fissura
