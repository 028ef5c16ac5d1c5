#pragma once

#include <vector>

#include "fissura/model/growth.hpp"

namespace fissura {

/// Growth while x = K/Kc is linear in time. The distance is then `(V(x1) - V(x0))/(dx/dt)`, where
/// `V(x)` is the integral of the speed from the threshold up to x, so one table of V serves every
/// ramp. It holds ln V as cubics in `z = ln((x - μ)/(1 - x))`, in which that is smooth at both
/// ends. Distances and times are good to about 1e-6.
class RampGrowth {
public:
  explicit RampGrowth(Growth growth);

  [[nodiscard]] const Growth& growth() const { return growth_; }

  /// Metres, in a ramp from one ratio to another that lasts `duration`. It is infinite if the ratio
  /// reaches 1.
  [[nodiscard]] double distance(double from, double to, double duration) const;
  /// Seconds to grow `distance`, or for the ratio to reach 1, when it starts at `from` and changes
  /// by `rate` each second for ever. It is infinite if neither happens.
  [[nodiscard]] double time_to_grow(double distance, double from, double rate) const;

  /// The table's range of z. Beyond it speeds are too small or too great to matter.
  [[nodiscard]] double lowest_z() const { return nodes_.front().z; }
  [[nodiscard]] double highest_z() const { return nodes_.back().z; }
  /// ln V, with V in m/s. It is constant beyond that range.
  [[nodiscard]] double log_integral(double z) const;
  /// Its inverse.
  [[nodiscard]] double z_of_log_integral(double log_integral) const;

private:
  struct Node {
    double z, log_integral, slope;
  };

  [[nodiscard]] double z_of(double ratio) const;
  [[nodiscard]] double ratio_of(double z) const;
  [[nodiscard]] double log_speed(double z) const;
  [[nodiscard]] double log_density(double z) const;
  [[nodiscard]] double z_of_log_speed(double wanted) const;
  [[nodiscard]] double next_z(double z, double last) const;

  Growth growth_;
  double threshold_;
  std::vector<Node> nodes_;
};

} // namespace fissura
