#pragma once

#include <vector>

#include "edge_transform.hpp"

namespace fissura {

/// Among independent grains, the product of the transforms of those before the edge. Where flaws
/// have a law of sizes, it is the sum of such products from each earlier edge, as starts.hpp says.
class RunningProduct final : public EdgeTransform {
public:
  /// For edges up to `last_edge`.
  RunningProduct(const SteadyProblem& problem, const Window& window, std::size_t last_edge,
                 Effort effort);

  void advance_to(std::size_t edge) override;

  [[nodiscard]] const Spectrum& terms() const override { return terms_; }
  [[nodiscard]] double log_scale() const override { return log_scale_; }
  [[nodiscard]] double log_probe(std::size_t probe) const override {
    return probe_scales_[probe] + std::log(std::max(terms_.real[Spectrum::terms + probe], 1e-300));
  }
  /// From the interpolation of the grains' transforms.
  [[nodiscard]] double relative_error() const override { return relative_error_; }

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
