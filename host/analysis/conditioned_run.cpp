#include "conditioned_run.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fissura/plan/crossable.hpp"
#include "sampled_run.hpp"

namespace fissura {

ConditionedRun::ConditionedRun(Scenario scenario, const LoadHistory& history, double time,
                               const ScenarioSampler& sample, std::span<const double> earlier)
    : first_index_(time > 0 ? 1 : 0), weights_(scenario.cracks.size(), 1) {
  scenario.times = {0};
  scenario.times.insert(scenario.times.end(), earlier.begin(), earlier.end());
  if (time > 0 && std::isfinite(time)) {
    scenario.times.push_back(time);
  }
  scenario.times.push_back(infinity);
  if (has_ideal_grains(scenario.material)) {
    scenario.given_crossable_by = time;
    std::ranges::transform(scenario.cracks, weights_.begin(), [&](const Crack& crack) {
      const std::vector<double> by_start =
          crossable_starts(cut_grains(crack, scenario.material.grain_size),
                           crossable_chances(scenario.material, crack, history, time));
      const double weight = std::reduce(by_start.begin(), by_start.end());
      return weight < least_weight ? 0 : weight;
    });
  }
  const bool can_fail = std::ranges::max(weights_) > 0;
  tally_ = can_fail ? sampled_run(scenario, sample).tally : empty_tally(scenario);
}

std::uint64_t ConditionedRun::failures(std::size_t crack, std::size_t first_step,
                                       std::size_t by) const {
  const CrackTally& own = tally_.cracks[crack];
  const auto earlier = std::span(own.step_failures).first(first_step);
  return weights_[crack] == 0
             ? 0
             : own.tips[first_index_ + by].back() - std::reduce(earlier.begin(), earlier.end());
}

Estimate ConditionedRun::estimate(std::size_t crack, double confidence, std::size_t first_step,
                                  std::size_t by) const {
  if (weights_[crack] == 0) {
    return {};
  }
  const std::uint64_t count = failures(crack, first_step, by);
  const Interval share = binomial_interval(count, tally_.realisations, confidence);
  return {weights_[crack] * static_cast<double>(count) / static_cast<double>(tally_.realisations),
          {weights_[crack] * share.low, weights_[crack] * share.high}};
}

} // namespace fissura
