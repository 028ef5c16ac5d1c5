#include "fissura/analysis/rare.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fissura/base/errors.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/plan/crossable.hpp"
#include "part.hpp"
#include "sampled_run.hpp"

namespace fissura {
namespace {

/// The realisations that are drawn for one time.
class ConditionedRun {
public:
  ConditionedRun(Scenario scenario, const LoadHistory& history, double time,
                 const ScenarioSampler& sample)
      : time_index_(time > 0 ? 1 : 0) {
    scenario.given_crossable_by = time;
    scenario.times = time > 0 && std::isfinite(time) ? std::vector{0.0, time, infinity}
                                                     : std::vector{0.0, infinity};
    for (const Crack& crack : scenario.cracks) {
      const std::vector<double> by_start =
          crossable_starts(cut_grains(crack, scenario.material.grain_size),
                           crossable_chances(scenario.material, crack, history, time));
      const double weight = std::reduce(by_start.begin(), by_start.end());
      weights_.push_back(weight < 1e-250 ? 0 : weight);
    }
    const bool can_fail = std::ranges::max(weights_) > 0;
    tally_ = can_fail ? sampled_run(scenario, sample).tally : empty_tally(scenario);
  }

  [[nodiscard]] double weight(std::size_t crack) const { return weights_[crack]; }

  /// Those in the steps before `first_step` are left out.
  [[nodiscard]] std::uint64_t failures(std::size_t crack, std::size_t first_step = 0) const {
    const CrackTally& own = tally_.cracks[crack];
    const auto earlier = std::span(own.step_failures).first(first_step);
    return weights_[crack] == 0
               ? 0
               : own.tips[time_index_].back() - std::reduce(earlier.begin(), earlier.end());
  }

  /// `together` intervals all hold 95 % of the time.
  [[nodiscard]] Estimate estimate(std::size_t crack, std::size_t together,
                                  std::size_t first_step = 0) const {
    if (weights_[crack] == 0) {
      return {};
    }
    const std::uint64_t count = failures(crack, first_step);
    const Interval share = binomial_interval(count, tally_.realisations,
                                             std::pow(0.95, 1 / static_cast<double>(together)));
    return {weights_[crack] * static_cast<double>(count) / static_cast<double>(tally_.realisations),
            {weights_[crack] * share.low, weights_[crack] * share.high}};
  }

  [[nodiscard]] Failures estimates(std::size_t first_step = 0) const {
    Failures cracks;
    for (std::size_t crack = 0; crack < weights_.size(); ++crack) {
      cracks.push_back(estimate(crack, weights_.size(), first_step));
    }
    return cracks;
  }

private:
  std::size_t time_index_;
  std::vector<double> weights_;
  Tally tally_;
};

} // namespace

RareFailures rare_failures(const Scenario& scenario, const ScenarioSampler& sample) {
  if (scenario.material.grain_lengths == GrainLengths::poisson) {
    throw InputError("rare failures are sampled only among grains of one length; remove "
                     "grain_lengths, or use `fissura run`");
  }
  check_unconditioned(scenario);
  check_solved_times(scenario.times);
  check_material_and_cracks(scenario);
  const LoadHistory history(scenario);
  RareFailures found{scenario,
                     std::vector<RareCrack>(scenario.cracks.size()),
                     {},
                     blank_proofs(history, scenario.times.size())};
  std::vector<Failures> lost;
  for (ProofSummary& proof : found.proofs) {
    lost.push_back(ConditionedRun(scenario, history, proof.end, sample).estimates());
    proof.lost = part_of(scenario, lost.back());
    proof.survivor_life = {NAN, {proof.end, infinity}};
  }
  for (std::size_t time = 0; time < scenario.times.size(); ++time) {
    const ConditionedRun drawn(scenario, history, scenario.times[time], sample);
    for (std::size_t crack = 0; crack < found.cracks.size(); ++crack) {
      found.cracks[crack].failure.push_back(drawn.estimate(crack, 1));
      found.cracks[crack].failures.push_back(drawn.failures(crack));
      found.cracks[crack].weight.push_back(drawn.weight(crack));
    }
    found.assembly.push_back(part_of(scenario, drawn.estimates()));
    for (std::size_t index = 0; index < lost.size(); ++index) {
      ProofSummary& proof = found.proofs[index];
      if (history.moment(scenario.times[time]).step > proof.step) {
        Failures later = drawn.estimates(proof.step + 1);
        for (std::size_t crack = 0; crack < later.size(); ++crack) {
          later[crack] = among_survivors(later[crack], lost[index][crack]);
        }
        proof.survivors[time] = survivors_of(scenario, lost[index], later);
      }
    }
  }
  const FailureProbability exact = failure_probability(scenario, FailureMethod::exact);
  const FailureProbability paper = failure_probability(scenario, FailureMethod::paper);
  for (std::size_t crack = 0; crack < found.cracks.size(); ++crack) {
    found.cracks[crack].exact = exact.cracks[crack].failure;
    for (const Estimate& own : paper.cracks[crack].failure) {
      found.cracks[crack].paper.push_back(own.value);
    }
  }
  return found;
}

} // namespace fissura
