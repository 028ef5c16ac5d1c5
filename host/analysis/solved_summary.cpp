#include <algorithm>
#include <cmath>

#include "fissura/validation/solver.hpp"
#include "part.hpp"

namespace fissura {
namespace {

/// The middle of a wide bracket is no estimate of anything, so it has no value.
Estimate solved_failure(const Reach& reach) {
  const std::size_t end = reach.value.size() - 1;
  const double allowed = reach.method == Method::bounds ? 1e-6 * reach.value[end]
                                                        : std::max(1e-4, 0.025 * reach.value[end]);
  return {reach.error[end] <= allowed ? reach.value[end] : NAN,
          {reach.lower(end), reach.upper(end)}};
}

TipSpread solved_spread(const Grains& grains, const Reach& reach) {
  std::vector<double> lower(reach.value.size());
  std::vector<double> upper(reach.value.size());
  for (std::size_t edge = 0; edge < lower.size(); ++edge) {
    lower[edge] = reach.lower(edge);
    upper[edge] = reach.upper(edge);
  }
  const auto length_at = [&](double level) {
    const std::size_t least = quantile_edge(lower, level);
    const std::size_t most = quantile_edge(upper, level);
    const std::size_t allowed = reach.method == Method::bounds ? 0 : 1 + least / 20;
    return Estimate{most <= least + allowed ? grains.edges[quantile_edge(reach.value, level)] : NAN,
                    {grains.edges[least], grains.edges[most]}};
  };
  const Estimate low = length_at(0.05);
  const Estimate median = length_at(0.5);
  const Estimate high = length_at(0.95);
  return {low.value, median.value, high.value, low.interval, median.interval, high.interval};
}

Estimate among_the_rest(const Estimate& all, const Estimate& lost) {
  const auto share = [](double failed, double gone, double if_all_are_gone) {
    return gone >= 1 ? if_all_are_gone : std::max((failed - gone) / (1 - gone), 0.0);
  };
  return {share(all.value, lost.value, NAN),
          {share(all.interval.low, lost.interval.high, 0),
           share(all.interval.high, lost.interval.low, 1)}};
}

void fill_proof(const Scenario& scenario, const std::vector<Failures>& by_time,
                ProofSummary& proof) {
  Failures in_test;
  for (const CrackSolver& solver : crack_solvers(scenario)) {
    in_test.push_back(solved_failure(solver.exact(proof.end)));
  }
  proof.lost = part_of(scenario, in_test);
  for (std::size_t time = 0; time < by_time.size(); ++time) {
    if (service_moment(scenario, scenario.times[time]).step > proof.step) {
      Failures later(in_test.size());
      std::ranges::transform(by_time[time], in_test, later.begin(), among_the_rest);
      proof.survivors[time] = survivors_of(scenario, in_test, later);
    }
  }
}

} // namespace

Summary summarise(const Solution& solution, std::optional<double> risk) {
  const Scenario& scenario = solution.scenario;
  Summary summary;
  std::vector<Failures> by_time(scenario.times.size());
  for (const CrackSolution& solved : solution.cracks) {
    CrackSummary& crack = summary.cracks.emplace_back(CrackSummary{solved.grains.count()});
    for (std::size_t time = 0; time < by_time.size(); ++time) {
      crack.failure.push_back(solved_failure(solved.exact[time]));
      crack.tips.push_back(solved_spread(solved.grains, solved.exact[time]));
      by_time[time].push_back(crack.failure.back());
    }
  }
  for (const Failures& cracks : by_time) {
    summary.assembly.push_back(part_of(scenario, cracks));
  }
  find_governing(scenario, summary);
  summary.proofs = blank_proofs(scenario);
  for (ProofSummary& proof : summary.proofs) {
    fill_proof(scenario, by_time, proof);
    const Interval limits =
        risk ? exact_life_limits(scenario, *risk, proof.end) : Interval{proof.end, infinity};
    proof.survivor_life = {life_within(limits).value_or(NAN), limits};
  }
  if (risk) {
    summary.risk = *risk;
    summary.life_interval = exact_life_limits(scenario, *risk);
    summary.life = life_within(summary.life_interval);
  }
  return summary;
}

} // namespace fissura
