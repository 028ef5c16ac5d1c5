#include "fissura/analysis/summary.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "curves.hpp"
#include "fissura/validation/solver.hpp"

namespace fissura {
namespace {

/// Each crack's failure probability, given that it exists.
using Failures = std::vector<Estimate>;

Estimate part_of(const Scenario& scenario, const Failures& cracks) {
  const auto combined = [&](auto field) {
    std::vector<double> probabilities(cracks.size());
    std::ranges::transform(cracks, probabilities.begin(), field);
    return assembly_probability(scenario, probabilities);
  };
  return {combined([](const Estimate& crack) { return crack.value; }),
          {combined([](const Estimate& crack) { return crack.interval.low; }),
           combined([](const Estimate& crack) { return crack.interval.high; })}};
}

/// Cracks are independent, so intervals at the `together`-th root of 95 % all hold 95 % of the
/// time.
Estimate sampled(std::uint64_t count, std::uint64_t realisations, std::size_t together = 1) {
  if (realisations == 0) {
    return {NAN, {0, 1}};
  }
  return {
      static_cast<double>(count) / static_cast<double>(realisations),
      binomial_interval(count, realisations, std::pow(0.95, 1 / static_cast<double>(together)))};
}

template <class Count> Failures sampled_failures(const Tally& tally, Count&& count) {
  Failures cracks;
  for (const CrackTally& crack : tally.cracks) {
    cracks.push_back(sampled(count(crack), tally.realisations, tally.cracks.size()));
  }
  return cracks;
}

Estimate solved(const Reach& reach) {
  const std::size_t end = reach.value.size() - 1;
  const bool known = reach.method != Method::bounds || reach.error[end] <= 1e-6 * reach.value[end];
  return {known ? reach.value[end] : NAN, {reach.lower(end), reach.upper(end)}};
}

TipSpread spread_of(const Grains& grains, std::span<const double> reach) {
  return {grains.edges[quantile_edge(reach, 0.05)], grains.edges[quantile_edge(reach, 0.5)],
          grains.edges[quantile_edge(reach, 0.95)]};
}

void find_governing(const Scenario& scenario, Summary& summary) {
  summary.governing.resize(scenario.times.size());
  for (std::size_t time = 0; time < scenario.times.size(); ++time) {
    double most = 0;
    for (std::size_t crack = 0; crack < summary.cracks.size() && summary.assembly[time].value > 0;
         ++crack) {
      const double share =
          scenario.cracks[crack].initiation_probability * summary.cracks[crack].failure[time].value;
      if (share > most) {
        most = share;
        summary.governing[time] = crack;
      }
    }
  }
}

/// `lost(step, end)` gives each crack's failures by the end of a step, and `later(step, time,
/// lost)` those after it among the rest.
template <class Lost, class Later>
void add_proofs(const Scenario& scenario, Summary& summary, Lost&& lost, Later&& later) {
  const std::vector<double> starts = scenario.step_starts();
  for (std::size_t step = 0; step < starts.size(); ++step) {
    if (!scenario.service[step].proof) {
      continue;
    }
    const Failures in_test = lost(step, starts[step + 1]);
    ProofSummary proof{step, starts[step + 1], part_of(scenario, in_test), {}};
    for (std::size_t time = 0; time < scenario.times.size(); ++time) {
      Estimate& part = proof.survivors.emplace_back();
      const bool after_test = service_moment(scenario, scenario.times[time]).step > step;
      for (std::size_t crack = 0; after_test && crack < in_test.size(); ++crack) {
        // A part that has passed is the less likely to have a crack, the more of them the test
        // breaks.
        const double exists = scenario.cracks[crack].initiation_probability;
        const auto add = [&](double& failed, double broken, double fails) {
          const double remains = exists == 1 ? 1 : exists * (1 - broken) / (1 - exists * broken);
          failed += remains == 0 ? 0 : (1 - failed) * remains * fails;
        };
        const Estimate fails = later(step, time, crack, in_test[crack]);
        add(part.value, in_test[crack].value, fails.value);
        add(part.interval.low, in_test[crack].interval.high, fails.interval.low);
        add(part.interval.high, in_test[crack].interval.low, fails.interval.high);
      }
    }
    summary.proofs.push_back(proof);
  }
}

/// The last bin limit at which a rising curve is still below the risk.
template <class Field>
double last_safe_time(const std::vector<Estimate>& curve, double risk, Field&& field) {
  const auto reached =
      std::ranges::find_if(curve, [&](const Estimate& point) { return field(point) >= risk; });
  return reached == curve.begin()
             ? 0
             : time_limits()[static_cast<std::size_t>(reached - curve.begin()) - 1];
}

} // namespace

std::vector<Estimate> failure_curve(const RunRecord& record) {
  const Tally& tally = record.tally;
  std::vector<Estimate> curve;
  Failures cracks = sampled_failures(tally, [](const CrackTally&) { return 0; });
  Counts so_far(cracks.size());
  for (std::size_t bin = 0; bin < CellLayout::time_bins; ++bin) {
    for (std::size_t crack = 0; crack < cracks.size(); ++crack) {
      const Matrix<std::uint64_t>& joint = tally.cracks[crack].length_time;
      if (const std::uint64_t more = joint[joint.rows() - 1][bin]; more > 0) {
        cracks[crack] = sampled(so_far[crack] += more, tally.realisations, cracks.size());
      }
    }
    curve.push_back(part_of(record.scenario, cracks));
  }
  return curve;
}

std::optional<double> time_quantile(const Counts& histogram, double probability) {
  const std::vector<double> bins = time_limits();
  double wanted =
      probability * static_cast<double>(std::reduce(histogram.begin(), histogram.end()));
  for (std::size_t bin = 0; bin < histogram.size(); ++bin) {
    const auto count = static_cast<double>(histogram[bin]);
    if (count > 0 && wanted <= count) {
      return bin < 2 || bin + 1 == bins.size()
                 ? bins[bin]
                 : bins[bin - 1] * std::pow(bins[bin] / bins[bin - 1], wanted / count);
    }
    wanted -= count;
  }
  return std::nullopt;
}

Summary summarise(const RunRecord& record, double risk) {
  const Scenario& scenario = record.scenario;
  const Tally& tally = record.tally;
  Summary summary;
  for (std::size_t index = 0; index < scenario.cracks.size(); ++index) {
    const Grains grains = cut_grains(scenario.cracks[index], scenario.material.grain_size);
    CrackSummary& crack = summary.cracks.emplace_back(CrackSummary{grains.count()});
    for (std::size_t time = 0; time < scenario.times.size(); ++time) {
      const std::span<const std::uint64_t> tips = tally.cracks[index].tips[time];
      crack.failure.push_back(sampled(tips.back(), tally.realisations));
      crack.tips.push_back(spread_of(grains, reach_shares(tips)));
    }
  }
  for (std::size_t time = 0; time < scenario.times.size(); ++time) {
    summary.assembly.push_back(part_of(
        scenario,
        sampled_failures(tally, [&](const CrackTally& crack) { return crack.tips[time].back(); })));
  }
  find_governing(scenario, summary);

  const auto failed_by = [](const CrackTally& crack, std::size_t step) {
    return std::reduce(crack.step_failures.begin(),
                       crack.step_failures.begin() + static_cast<std::ptrdiff_t>(step) + 1);
  };
  add_proofs(
      scenario, summary,
      [&](std::size_t step, double /*end*/) {
        return sampled_failures(tally,
                                [&](const CrackTally& crack) { return failed_by(crack, step); });
      },
      [&](std::size_t step, std::size_t time, std::size_t crack, const Estimate& /*lost*/) {
        const std::uint64_t lost = failed_by(tally.cracks[crack], step);
        return sampled(tally.cracks[crack].tips[time].back() - lost, tally.realisations - lost,
                       tally.cracks.size());
      });

  const std::vector<Estimate> curve = failure_curve(record);
  summary.risk = risk;
  summary.life = last_safe_time(curve, risk, [](const Estimate& point) { return point.value; });
  summary.assured_life =
      last_safe_time(curve, risk, [](const Estimate& point) { return point.interval.high; });
  return summary;
}

Summary summarise(const Solution& solution, std::optional<double> risk) {
  const Scenario& scenario = solution.scenario;
  Summary summary;
  std::vector<Failures> by_time(scenario.times.size());
  for (const CrackSolution& solved_crack : solution.cracks) {
    CrackSummary& crack = summary.cracks.emplace_back(CrackSummary{solved_crack.grains.count()});
    for (std::size_t time = 0; time < by_time.size(); ++time) {
      const Reach& reach = solved_crack.exact[time];
      crack.failure.push_back(solved(reach));
      crack.tips.push_back(reach.method == Method::bounds
                               ? TipSpread{NAN, NAN, NAN}
                               : spread_of(solved_crack.grains, reach.value));
      by_time[time].push_back(crack.failure.back());
    }
  }
  for (const Failures& cracks : by_time) {
    summary.assembly.push_back(part_of(scenario, cracks));
  }
  find_governing(scenario, summary);
  add_proofs(
      scenario, summary,
      [&](std::size_t /*step*/, double end) {
        Failures cracks;
        for (const Crack& crack : scenario.cracks) {
          cracks.push_back(solved(CrackSolver(scenario, crack).exact(end)));
        }
        return cracks;
      },
      [&](std::size_t /*step*/, std::size_t time, std::size_t crack, const Estimate& lost) {
        const Estimate& all = by_time[time][crack];
        const auto among_rest = [](double failed, double gone) {
          return gone >= 1 ? NAN : std::max((failed - gone) / (1 - gone), 0.0);
        };
        return Estimate{among_rest(all.value, lost.value),
                        {among_rest(all.interval.low, lost.interval.high),
                         among_rest(all.interval.high, lost.interval.low)}};
      });
  if (risk) {
    summary.risk = *risk;
    summary.life = exact_life(scenario, *risk);
  }
  return summary;
}

} // namespace fissura
