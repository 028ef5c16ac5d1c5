#pragma once

#include "transform_table.hpp"

namespace fissura {

/// The transform of the time to reach an edge, for one edge after another. It is
/// `exp(log_scale) * terms`, so that it cannot underflow. Tips that start at or beyond the edge
/// have no part in it.
class EdgeTransform {
public:
  EdgeTransform() = default;
  EdgeTransform(const EdgeTransform&) = delete;
  EdgeTransform& operator=(const EdgeTransform&) = delete;
  virtual ~EdgeTransform() = default;

  /// Goes on to a later edge.
  virtual void advance_to(std::size_t edge) = 0;

  [[nodiscard]] virtual const Spectrum& terms() const = 0;
  [[nodiscard]] virtual double log_scale() const = 0;
  /// The logarithm of the transform at a probe, which falls too fast to share that scale.
  [[nodiscard]] virtual double log_probe(std::size_t probe) const = 0;
  /// What the making of it adds to the error of a probability, as a share of that.
  [[nodiscard]] virtual double relative_error() const = 0;
};

} // namespace fissura
