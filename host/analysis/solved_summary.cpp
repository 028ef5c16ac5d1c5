#include <algorithm>
#include <cmath>

#include "fissura/base/parallel.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/solver/solver.hpp"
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

/// It has a value if its limits are within 5 % of that.
Estimate solved_after_test(const CrackSolver::AfterTest& later) {
  const bool narrow = later.limits.high - later.limits.low <= 0.05 * later.value;
  return {narrow ? later.value : NAN, later.limits};
}

void fill_proof(const Scenario& scenario, const LoadHistory& history,
                const std::vector<CrackSolver>& solvers, ProofSummary& proof) {
  Failures in_test;
  for (const CrackSolver& solver : solvers) {
    in_test.push_back(solved_failure(solver.exact(proof.end)));
  }
  proof.lost = part_of(scenario, in_test);
  parallel_for(scenario.times.size(), [&](std::size_t time) {
    if (history.moment(scenario.times[time]).step > proof.step) {
      Failures later;
      for (std::size_t crack = 0; crack < solvers.size(); ++crack) {
        const CrackSolver::AfterTest found =
            solvers[crack].failure_after(proof.end, scenario.times[time], Effort::thorough);
        later.push_back(among_survivors(solved_after_test(found), in_test[crack]));
      }
      proof.survivors[time] = survivors_of(scenario, in_test, later);
    }
  });
}

} // namespace

Summary summarise(const Solution& solution, std::optional<double> risk) {
  check_solution(solution);
  check_risk(risk);
  const Scenario& scenario = solution.scenario;
  Summary summary{.has_exact_solution = has_exact_solution(scenario)};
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
  const LoadHistory history(scenario);
  const std::vector<CrackSolver> solvers =
      history.is_constant() ? std::vector<CrackSolver>() : crack_solvers(scenario);
  for (std::size_t crack = 0; crack < solvers.size(); ++crack) {
    for (const double time : scenario.times) {
      summary.cracks[crack].shortcut.push_back(solvers[crack].shortcut(time));
    }
  }
  summary.proofs = blank_proofs(history, scenario.times.size());
  for (ProofSummary& proof : summary.proofs) {
    fill_proof(scenario, history, solvers, proof);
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
