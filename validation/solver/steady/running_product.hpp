#pragma once

#include <vector>

#include "transform_table.hpp"

namespace fissura {

/// The transform of the time to reach an edge: the product of those of the grains before it. It is
/// `exp(log_scale) * terms`, so that it cannot underflow. Where flaws have a law of sizes, it is
/// the sum of such products from each earlier edge, as starts.hpp says.
class RunningProduct {
public:
  /// For edges up to `last_edge`.
  RunningProduct(const SteadyProblem& problem, const Window& window, std::size_t last_edge,
                 Effort effort);

  /// Goes on to a later edge.
  void advance_to(std::size_t edge);

  [[nodiscard]] const Spectrum& terms() const { return terms_; }
  [[nodiscard]] double log_scale() const { return log_scale_; }
  /// The logarithm of the transform at a probe, which falls too fast to share that scale.
  [[nodiscard]] double log_probe(std::size_t probe) const {
    return probe_scales_[probe] + std::log(std::max(terms_.real[Spectrum::terms + probe], 1e-300));
  }
  /// From the interpolation of the grains' transforms.
  [[nodiscard]] double relative_error() const { return relative_error_; }

private:
  std::size_t panel_of(std::size_t grain);
  void multiply(const TransformPanel& panel, double k);
  void take_in(double chance);
  void leap_to(std::size_t edge);
  void rescale();

  const SteadyProblem& problem_;
  std::vector<TransformPanel> panels_; ///< Those of whole grains, then that of a short last one.
  std::size_t whole_grains_, whole_panels_ = 0;
  std::size_t edge_ = 0;
  std::size_t latest_panel_ = 0;
  std::size_t products_ = 0;
  Spectrum terms_;
  double log_scale_ = 0;
  std::array<double, Spectrum::probes.size()> probe_scales_{};
  double relative_error_ = 0;

  std::size_t starts_end_ = 0; ///< No crack starts at this edge or beyond, unless all start at 0.
  double least_k_ = infinity;  ///< No grain under less can be crossed in time.
  /// A transform of 1 in the present scales: that of the terms, and those of the probes.
  double unit_ = 1;
  std::array<double, Spectrum::probes.size()> probe_units_{};
};

} // namespace fissura
