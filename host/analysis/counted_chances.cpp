#include "counted_chances.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/run/runner.hpp"

namespace fissura {
namespace {

constexpr double counted_confidence = 0.999;
constexpr double errors_at_that = 3.3;
constexpr double fewest_counted = 100;

bool can_be_observed(double time) {
  return time == 0 || std::isinf(time) ||
         (time >= limits::shortest_time && time <= limits::longest_time);
}

Scenario with_crack_alone(Scenario scenario, std::size_t crack) {
  scenario.cracks = {scenario.cracks[crack]};
  for (ServiceStep& step : scenario.service) {
    std::erase_if(step.factors, [&](const LoadFactor& factor) {
      return std::ranges::count(scenario.cracks[0].loads, factor.load, &AddedLoad::name) == 0;
    });
  }
  return scenario;
}

double realisations_for(double work, double grains, const LoadHistory& history) {
  constexpr double moves_for_work = 6; // The walkers are so much quicker, for each grain.
  constexpr double repeats_read = 3;   // Of a cycle, in each grain.
  constexpr double most = 3e7;
  double moves = grains;
  for (const LoadHistory::Block& block : history.blocks()) {
    moves += static_cast<double>(block.size) *
             std::min(static_cast<double>(block.repeats), repeats_read * grains);
  }
  constexpr double cost_of_ramps = 4;
  moves *= history.has_ramps() ? cost_of_ramps : 1;
  return std::clamp(moves_for_work * work / moves, fewest_counted, most);
}

} // namespace

CountedChances::CountedChances(const swarm::SwarmCrack& tables, std::size_t crack,
                               std::uint64_t seed, const DeviceChoice& devices, double work)
    : history_(tables.shared().history()),
      alone_(with_crack_alone(tables.shared().scenario(), crack)), seed_(seed),
      devices_(devices.device == "auto" ? DeviceChoice{"cpu", devices.isa, devices.threads}
                                        : devices),
      most_(realisations_for(work, static_cast<double>(tables.grains().count()), history_)) {}

ConditionedRun CountedChances::run_of(double realisations, std::span<const double> times,
                                      double closes, std::uint64_t seed) const {
  Scenario scenario = alone_;
  scenario.realisations = static_cast<std::uint64_t>(std::max(realisations, fewest_counted));
  scenario.seed = seed;
  return {scenario, history_, closes,
          [&](const Scenario& given) { return run(given, Sampler::grain, devices_); }, times};
}

// The trial has a seed of its own, so that choosing by it does not bias the count.
std::vector<SampledChance> CountedChances::find(const swarm::Window& window,
                                                std::span<const double> times, double precision,
                                                const Interval& known) const {
  constexpr double share_for_trial = 1.0 / 64;
  if (!can_be_observed(window.closes) || !std::ranges::all_of(times, can_be_observed)) {
    return {};
  }
  const std::size_t first_step = window.opens ? history_.step_ending_at(*window.opens) + 1 : 0;
  const ConditionedRun trial = run_of(share_for_trial * most_, {}, window.closes, ~seed_);
  const double share = (static_cast<double>(trial.failures(0, first_step)) + 1) /
                       (static_cast<double>(trial.realisations()) + 2);
  const double width_from_one = errors_at_that * trial.weight(0) * std::sqrt(share * (1 - share));
  const Interval tried = trial.estimate(0, counted_confidence, first_step).interval;
  const bool agrees = tried.low <= known.high && known.low <= tried.high;
  if (agrees && 2 * width_from_one / std::sqrt(most_) > known.high - known.low) {
    return {};
  }
  const double wanted = std::pow(errors_at_that / precision, 2) * (1 - share) / share;
  const ConditionedRun drawn = run_of(std::min(wanted, most_), times, window.closes, seed_);
  std::vector<SampledChance> found;
  for (std::size_t time = 0; time <= times.size(); ++time) {
    Estimate own = drawn.estimate(0, counted_confidence, first_step, time);
    own.interval.high = std::max(own.interval.high, least_weight);
    own.value = is_supported(own) ? own.value : NAN;
    found.push_back({own, drawn.failures(0, first_step, time), false});
  }
  return found;
}

} // namespace fissura
