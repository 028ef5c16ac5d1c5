#pragma once

#include <vector>

#include "fissura/solver/steady/edge_transform.hpp"
#include "score_grid.hpp"

namespace fissura {

/// The recursion of score_grid.hpp with a transform for each mass. Crossing a grain multiplies it
/// by `exp(-s T(z))`, and their sum is the transform of the time to reach the next edge.
class CorrelatedTransform final : public EdgeTransform {
public:
  CorrelatedTransform(const SteadyProblem& problem, const Window& window, Demand::Event event);

  void advance_to(std::size_t edge) override;

  [[nodiscard]] const Spectrum& terms() const override { return terms_; }
  [[nodiscard]] double log_scale() const override { return log_scales_[0]; }
  [[nodiscard]] double log_probe(std::size_t probe) const override {
    return log_scales_[1 + probe];
  }
  [[nodiscard]] double relative_error() const override { return grid_error(edge_); }

private:
  /// The terms share the first, and each probe has its own.
  using Scales = std::array<double, 1 + Spectrum::probes.size()>;

  void lay_grid(std::size_t grain);
  void cross(std::size_t grain);
  void rescale();
  void keep_those_that_stop();

  const SteadyProblem& problem_;
  const Correlation& correlation_;
  Window window_;
  Demand::Event event_;
  CrossingRule whole_rule_, last_rule_;
  std::vector<double> at_once_; ///< By grain, the score up to which it takes no time.
  double lowest_;

  std::size_t edge_ = 0;
  ScoreGrid grid_; ///< Of the last grain that was crossed.
  std::vector<Spectrum> slow_weights_;
  std::vector<Spectrum> masses_, earlier_masses_;
  ScoreKernel kernel_;
  Spectrum terms_;
  Scales log_scales_{};
};

} // namespace fissura
