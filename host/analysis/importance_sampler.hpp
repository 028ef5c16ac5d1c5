#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "counted_chances.hpp"
#include "fissura/analysis/estimate.hpp"
#include "fissura/plan/swarm/swarm_plan.hpp"
#include "fissura/run/devices.hpp"

namespace fissura {

using swarm::Window;

/// When the sampling of one probability stops. Work is counted in speeds worked out, never in
/// seconds, so a seed gives the same figures on any machine.
struct SamplingBudget {
  double precision = 0.015; ///< The half-width that is narrow enough, as a share of the value.
  double work = 1.3e7;
  swarm::GuideSize guide{48, 400};
};

/// Whether it has no value, or its interval is wider than that share of the value on each side.
bool is_wider_than(const Estimate& estimate, double precision);

/// The chance that a crack fails within a window of time, for any scenario, from guided swarms or,
/// where they do better, from counts. It makes nothing until it is first asked, and may be asked
/// from any thread.
class ImportanceSampler {
public:
  /// The scenario must outlive it.
  ImportanceSampler(const Scenario& scenario, std::uint64_t seed, DeviceChoice devices = {},
                    const SamplingBudget& budget = {});
  ~ImportanceSampler();

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] const SamplingBudget& budget() const { return budget_; }

  /// Where a few weights carry the sum it has no value, and only an upper limit.
  [[nodiscard]] SampledChance chance(std::size_t crack, const Window& window) const;
  /// That of failing by the end of a proof test, so closely that the share left is known too.
  [[nodiscard]] Estimate lost_by(std::size_t crack, double end) const;
  /// The first of those up to each of at most 63 rising times within the window, and last to its
  /// close, from one set of swarms. The budget's precision is that of the last.
  [[nodiscard]] std::vector<Estimate> curve(std::size_t crack, const Window& window,
                                            std::span<const double> times,
                                            const SamplingBudget& budget) const;
  /// From a coarse guide alone. It may be out by a large factor.
  [[nodiscard]] double rough_chance(std::size_t crack, const Window& window) const;
  /// Whether the chance is proved to be 0.
  [[nodiscard]] bool cannot_fail(std::size_t crack, const Window& window) const;

private:
  struct Flight;

  /// They draw each grain apart, so correlated grains are only counted.
  [[nodiscard]] bool has_swarms() const { return !scenario_.material.is_correlated(); }
  [[nodiscard]] const swarm::SwarmCrack& tables_of(std::size_t crack) const;
  [[nodiscard]] Flight fly(std::size_t crack, const Window& window, std::span<const double> times,
                           const SamplingBudget& budget) const;
  [[nodiscard]] double limit_from_later(std::size_t crack, const Window& window,
                                        double guess) const;
  [[nodiscard]] bool is_doubtful(std::size_t crack, const Window& window) const;
  [[nodiscard]] std::vector<SampledChance> count(std::size_t crack, const Window& window,
                                                 std::span<const double> times,
                                                 const SamplingBudget& budget,
                                                 const Interval& known) const;
  [[nodiscard]] Flight sample(std::size_t crack, const Window& window,
                              std::span<const double> times, const SamplingBudget& budget) const;

  const Scenario& scenario_;
  std::uint64_t seed_;
  DeviceChoice devices_;
  SamplingBudget budget_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<swarm::SwarmScenario> shared_;
  mutable std::vector<std::unique_ptr<swarm::SwarmCrack>> cracks_;
  mutable std::map<std::tuple<std::size_t, std::optional<double>, double>, SampledChance> known_;
};

} // namespace fissura
