#pragma once

#include <span>

#include "fissura/analysis/failure.hpp"
#include "fissura/model/load_history.hpp"

namespace fissura {

/// A smaller weight is taken for 0.
inline constexpr double least_weight = 1e-250;

/// The plainest importance sampling, which the ordinary walkers do at their full speed. Failure by
/// a time needs every grain to be crossable within it, so each toughness is drawn given that. Every
/// realisation then has the same weight, the product of those chances: counts stay whole and
/// binomial intervals hold. Poisson or correlated grains are drawn as they come, with a weight
/// of 1.
class ConditionedRun {
public:
  /// It also observes the rising `earlier` times, which are above 0.
  ConditionedRun(Scenario scenario, const LoadHistory& history, double time,
                 const ScenarioSampler& sample, std::span<const double> earlier = {});

  [[nodiscard]] std::uint64_t realisations() const { return tally_.realisations; }
  [[nodiscard]] double weight(std::size_t crack) const { return weights_[crack]; }
  /// Those in the steps before `first_step` are left out. `by` is a place among the earlier times,
  /// or past them for the time itself.
  [[nodiscard]] std::uint64_t failures(std::size_t crack, std::size_t first_step = 0,
                                       std::size_t by = 0) const;
  [[nodiscard]] Estimate estimate(std::size_t crack, double confidence, std::size_t first_step = 0,
                                  std::size_t by = 0) const;

private:
  std::size_t first_index_; ///< Among the scenario's times.
  std::vector<double> weights_;
  Tally tally_;
};

} // namespace fissura
