// A grain that is barely crossable has `Kc/K = 1/μ - ε`, and takes a time t with
// `ε = (1 - μ)/μ² (l/(C t))^ω`. With h the density of toughness, one that can be crossed at all so
// takes longer than t with the chance `c t^-ω`, where
//
//   c = h(K/μ) K (1 - μ)/μ² (l/C)^ω / F(K/μ).
//
// These are equations 31 to 36 of Charles et al. (2005), with their misprints mended. The sum of
// such times has the transform `exp(-Γ(1 - ω) Σc p^ω)`, so its scale is `(Γ(1 - ω) Σc)^n`.

#include "fissura/validation/levy_limit.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "ended_counts.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/base/stable_law.hpp"
#include "fissura/model/load_history.hpp"
#include "fissura/physics/tally_rules.hpp"
#include "fissura/plan/record_checks.hpp"
#include "fissura/solver/solver.hpp"

namespace fissura {
namespace {

constexpr int compared_levels = 25;
constexpr std::uint64_t fewest_failures = 100;
/// Each takes as many solutions as there are levels.
constexpr std::size_t most_solved_cracks = 8;
/// The kernels' clock, less a margin for the grains that it rounds up to its least time.
constexpr Interval sampled_times{1e-20, 1e29};
constexpr Interval solved_times{1e-250, 1e250};

std::string obstacle_for(const Scenario& scenario, const LoadHistory& history) {
  if (!limit_of_sum_over_slowest(scenario.material.growth)) {
    return "it needs the modified Evans-Wiederhorn law, with an exponent above 1";
  }
  return history.is_constant() ? "" : "it needs a constant load";
}

/// Σc, for times in seconds at a pace of 1. It is NaN if some grain can never be crossed.
double tail_weight(const Material& material, const CrackSolver& solver) {
  // The density is taken just under K/μ, where a law may end.
  constexpr double step = 1e-6;
  const ToughnessLaw law = material.toughness_law();
  const Growth& growth = material.growth;
  const double mu = growth.threshold_ratio;
  const std::vector<double> k = solver.first_k();
  double sum = 0;
  double density_share = 0; // h(K/μ) K/μ over F(K/μ).
  for (std::size_t grain = 0; grain < k.size(); ++grain) {
    check_in();
    if (grain == 0 || k[grain] != k[grain - 1]) {
      const Tails near = law.tails(k[grain] / mu * (1 - step));
      density_share =
          chance_between(law.tails(k[grain] / mu * (1 - 2 * step)), near) / (step * near.below);
    }
    sum += density_share * (1 - mu) / mu *
           std::pow(solver.grains().length(grain) / growth.velocity, 1 / growth.exponent);
  }
  return sum;
}

/// The limit of a fine bin, so that the count there is known exactly.
double at_fine_limit(double time) {
  if (time < sampled_times.low || time > sampled_times.high) {
    return time;
  }
  const std::int32_t bin = FineGrid::bin(std::bit_cast<std::int32_t>(static_cast<float>(time)));
  return std::bit_cast<float>(bin << FineGrid::shift);
}

/// Empty unless the curve is known everywhere, since it may be furthest off where it is not.
std::optional<double> largest_gap_from(const std::vector<double>& stable,
                                       const std::vector<double>& curve) {
  double largest = 0;
  for (std::size_t level = 0; level < stable.size(); ++level) {
    if (std::isnan(curve[level])) {
      return std::nullopt;
    }
    largest = std::max(largest, std::abs(curve[level] - stable[level]));
  }
  return largest;
}

void add_exact(LevyLimit& limit, const CrackSolver& solver, const std::vector<double>& times,
               const Interval& ever) {
  constexpr double share_known = 1e-4;
  parallel_for(times.size(), [&](std::size_t level) {
    if (times[level] >= solved_times.low && times[level] <= solved_times.high) {
      const Interval found = solver.failure(times[level], share_known * ever.low);
      if (found.high - found.low < share_known * ever.low) {
        limit.exact[level] = (found.low + found.high) / (ever.low + ever.high);
      }
    }
  });
  limit.exact_gap = largest_gap_from(limit.stable, limit.exact);
}

/// The gap is over the levels that samples can reach, and its interval allows for the others.
void add_sampled(LevyLimit& limit, const CrackTally& tally, const std::vector<double>& times) {
  const Counts histogram = tally.failure_times();
  const auto failures = static_cast<double>(limit.failures);
  const double band = sampling_band(limit.failures);
  double seen = 0;
  double unseen = 0;
  int compared = 0;
  for (std::size_t level = 0; level < times.size(); ++level) {
    CountRange count = ended_by(histogram, tally.fine_failures,
                                std::clamp(times[level], sampled_times.low, sampled_times.high));
    // Outside the histogram's times the count is known from one side only: no fewer than its first
    // bin holds, and no more than ever fail.
    if (times[level] < sampled_times.low) {
      count.least = histogram[0];
    }
    if (times[level] > sampled_times.high) {
      count.most = limit.failures;
    }
    const double low = static_cast<double>(count.least) / failures - limit.stable[level];
    const double high = static_cast<double>(count.most) / failures - limit.stable[level];
    if (count.least == count.most) {
      limit.sampled[level] = static_cast<double>(count.least) / failures;
      seen = std::max(seen, std::abs(low));
      ++compared;
    }
    unseen = std::max({unseen, std::abs(low), std::abs(high)});
  }
  limit.sampled_gap_interval = {std::max(seen - band, 0.0), std::min(unseen + band, 1.0)};
  constexpr double share_for_a_value = 0.75;
  if (compared >= share_for_a_value * compared_levels) {
    limit.sampled_gap = seen;
  }
}

class LimitFinder {
public:
  LimitFinder(const Scenario& scenario, double pace)
      : scenario_(scenario), pace_(pace), index_(1 / scenario.material.growth.exponent),
        solves_(scenario.cracks.size() <= most_solved_cracks && has_exact_solution(scenario) &&
                !scenario.material.is_correlated()) {
    for (int level = 0; level < compared_levels; ++level) {
      log_quantiles_.push_back(stable_log_quantile(index_, (level + 0.5) / compared_levels));
    }
  }

  [[nodiscard]] LevyLimit find(const Crack& crack, const CrackSolver& solver,
                               const CrackTally& tally) const {
    constexpr double least_solved = 1e-20;
    if (crack.sizes) {
      return {"it needs one starting length"};
    }
    const std::uint64_t failures = tally.tips.items.back();
    const Interval ever = solves_ ? solver.failure(infinity, least_solved) : Interval{};
    if (failures < fewest_failures && ever.low < least_solved) {
      return {"too few cracks fail"};
    }
    const double weight = tail_weight(scenario_.material, solver);
    if (!(weight > 0)) {
      return {"the law of toughness has no density at K/μ, so crossing times have no such tail"};
    }
    LevyLimit limit{.index = index_,
                    .log_scale =
                        std::log(std::tgamma(1 - index_) * weight) / index_ - std::log(pace_),
                    .failures = failures};
    std::vector<double> times;
    for (const double log_quantile : log_quantiles_) {
      times.push_back(at_fine_limit(std::exp(limit.log_scale + log_quantile)));
      const bool is_held = std::isnormal(times.back());
      limit.log_scaled_times.push_back(is_held ? std::log(times.back()) - limit.log_scale
                                               : log_quantile);
      limit.stable.push_back(stable_below(index_, limit.log_scaled_times.back()));
    }
    limit.exact = limit.sampled = std::vector<double>(times.size(), NAN);
    if (ever.low >= least_solved) {
      add_exact(limit, solver, times, ever);
    }
    if (failures >= fewest_failures) {
      add_sampled(limit, tally, times);
    }
    if (!limit.exact_gap && !limit.sampled_gap) {
      return {"too many of its times are beyond those that can be sampled or solved"};
    }
    return limit;
  }

private:
  const Scenario& scenario_;
  double pace_, index_;
  bool solves_;
  std::vector<double> log_quantiles_;
};

} // namespace

std::vector<LevyLimit> levy_limits(const Scenario& scenario, const Tally& tally) {
  check_tally(scenario, tally);
  const LoadHistory history(scenario);
  std::vector<LevyLimit> found(scenario.cracks.size(), {obstacle_for(scenario, history)});
  if (!found[0].obstacle.empty()) {
    return found;
  }
  const LimitFinder finder(scenario, history.steps()[0].pace);
  const std::vector<CrackSolver> solvers = crack_solvers(scenario);
  Task task("comparing with the stable law", found.size());
  for (std::size_t crack = 0; crack < found.size(); ++crack) {
    found[crack] = finder.find(scenario.cracks[crack], solvers[crack], tally.cracks[crack]);
    task.advance();
  }
  return found;
}

} // namespace fissura
