#pragma once

#include <span>
#include <vector>

#include "conditioned_run.hpp"
#include "fissura/plan/swarm/swarm_crack.hpp"
#include "fissura/run/devices.hpp"

namespace fissura {

struct SampledChance {
  Estimate estimate;
  std::uint64_t failures = 0; ///< Of the cracks that were drawn.
  bool is_guided = true;      ///< Or else they were counted.
};

/// One crack's chances of failing, from realisations of equal weight. They cannot reach as far into
/// a tail as swarms, but cost far less each, and their interval needs no trust in a guide.
class CountedChances {
public:
  /// `work` is in the units of the swarms. The crack's tables must outlive this.
  CountedChances(const swarm::SwarmCrack& tables, std::size_t crack, std::uint64_t seed,
                 const DeviceChoice& devices, double work);

  /// Up to each of the rising `times` within the window, and last to its close. Within the work,
  /// it aims for a half-width that is the share `precision` of the last. It is empty if a trial
  /// neither contradicts what is `known` of that nor promises to narrow it, or if the walkers
  /// cannot take such times.
  [[nodiscard]] std::vector<SampledChance> find(const swarm::Window& window,
                                                std::span<const double> times, double precision,
                                                const Interval& known) const;

private:
  [[nodiscard]] ConditionedRun run_of(double realisations, std::span<const double> times,
                                      double closes, std::uint64_t seed) const;

  const LoadHistory& history_;
  Scenario alone_;
  std::uint64_t seed_;
  DeviceChoice devices_;
  double most_; ///< The realisations that the work pays for.
};

} // namespace fissura
