#include "formula_errors.hpp"

#include <algorithm>
#include <cmath>

#include "ended_counts.hpp"

namespace fissura {
namespace {

/// The same cracks among independent grains of one length, as the formulas take them to be. Empty
/// if the grains are such already.
std::optional<Scenario> idealised(Scenario scenario) {
  Material& material = scenario.material;
  if (has_ideal_grains(material)) {
    return std::nullopt;
  }
  material.grain_lengths = GrainLengths::constant;
  material.correlation_length = 0;
  return scenario;
}

/// By the band test, over the edges at which the formula applies.
bool is_rejected(std::span<const double> formula, const Counts& sampled) {
  Counts counts{sampled[0]};
  std::vector<double> expected{1};
  for (std::size_t edge = 1; edge < formula.size(); ++edge) {
    if (!std::isnan(formula[edge])) {
      counts.push_back(sampled[edge]);
      expected.push_back(formula[edge]);
    }
  }
  return band_test({counts, expected, {}}).p_value < Validation::false_alarm_rate;
}

bool is_a_reach(std::span<const double> formula) {
  constexpr double slack = 1e-3;
  double most = 1;
  for (const double value : formula) {
    if (value > most + slack || value < -slack) {
      return false;
    }
    most = std::min(most, value); // A NaN leaves it as it is.
  }
  return true;
}

void measure_failure(ApproximationError& measured, double formula, const Yardstick& truth) {
  constexpr double known_share = 0.01;
  const double value = truth.reach.value.back();
  const std::optional<bool> safe = errs_safely(formula, truth.failure, truth.is_sampled);
  measured.safe = safe.value_or(false);
  measured.is_side_known = safe.has_value();
  if (std::isnan(formula)) {
    return;
  }
  measured.ratio_interval = ratio_within(formula, truth.failure);
  if (known_share * value > truth.reach.error.back()) {
    measured.failure_ratio = formula / value;
  }
}

ApproximationError measure(const Grains& grains, std::span<const double> formula,
                           const Yardstick& truth, const Counts& sampled) {
  const std::size_t worst = truth.worst_edge(formula);
  const double gap = truth.gap(formula[worst], worst);
  const double error = truth.band + truth.reach.error[worst];
  ApproximationError measured{.largest_gap = gap,
                              .gap_length = grains.edges[worst],
                              .distinguishable = is_rejected(formula, sampled),
                              .is_against_samples = truth.is_sampled,
                              .gap_interval = {gap - error, gap + error},
                              .is_a_reach = is_a_reach(formula)};
  const Yardstick samples = Yardstick::sampled(sampled);
  const std::size_t worst_sampled = samples.worst_edge(formula);
  measured.largest_sampled_gap = std::abs(samples.gap(formula[worst_sampled], worst_sampled));
  measure_failure(measured, formula.back(), truth);
  return measured;
}

/// From the truth to `paper` are three steps: to `ideal` grains, to μ(t) grain by grain, and to the
/// integral. What is within the error of `ideal` goes to the next.
void split_gap(ApproximationError& measured, std::size_t worst, std::span<const double> by_grains,
               const Yardstick& truth, const std::optional<Yardstick>& ideal) {
  const Yardstick& without_mu = ideal ? *ideal : truth;
  const std::size_t worst_mu = without_mu.worst_edge(by_grains);
  measured.largest_mu_gap = without_mu.gap(by_grains[worst_mu], worst_mu);
  if (measured.largest_gap == 0) {
    return;
  }
  measured.mu_gap = without_mu.gap(by_grains[worst], worst);
  measured.grains_gap = ideal ? truth.gap(ideal->reach.value[worst], worst) : 0;
  measured.integral_gap = measured.largest_gap - measured.mu_gap - measured.grains_gap;
  if (std::abs(measured.integral_gap) <= without_mu.reach.error[worst]) {
    measured.integral_gap = 0;
  }
}

} // namespace

bool applies(std::span<const double> formula) {
  return std::ranges::any_of(formula, [](double value) { return !std::isnan(value); });
}

Yardstick Yardstick::solved(const Reach& exact) {
  const std::size_t end = exact.value.size() - 1;
  return {.reach = exact, .failure = {exact.lower(end), exact.upper(end)}};
}

Yardstick Yardstick::sampled(const Counts& counts) {
  Yardstick found{.is_sampled = true,
                  .band = sampling_band(counts[0]),
                  .failure = binomial_interval(counts.back(), counts[0])};
  for (const std::uint64_t count : counts) {
    found.reach.value.push_back(static_cast<double>(count) / static_cast<double>(counts[0]));
  }
  found.reach.error.resize(counts.size());
  return found;
}

Yardstick Yardstick::better_of(const Reach& exact, const Counts& counts) {
  constexpr double wide = 0.01;
  const double error = std::ranges::max(exact.error);
  if (!exact.has_only_bounds() && error <= std::max(wide, sampling_band(counts[0]))) {
    return solved(exact);
  }
  Yardstick found = sampled(counts);
  // The bounds may say more of a rare failure than the samples do.
  const Interval bounds = solved(exact).failure;
  const Interval both{std::max(bounds.low, found.failure.low),
                      std::min(bounds.high, found.failure.high)};
  if (const double share = found.reach.value.back();
      both.low <= both.high && (share == 0 || (both.low <= share && share <= both.high))) {
    found.failure = both;
  }
  return found;
}

double Yardstick::gap(double value, std::size_t edge) const {
  const double difference = value - reach.value[edge];
  return std::abs(difference) > reach.error[edge] ? difference : 0;
}

std::size_t Yardstick::worst_edge(std::span<const double> formula) const {
  std::size_t worst = 0;
  for (std::size_t edge = 1; edge < formula.size(); ++edge) {
    if (std::abs(gap(formula[edge], edge)) > std::abs(gap(formula[worst], worst))) {
      worst = edge;
    }
  }
  return worst;
}

Interval ratio_within(double formula, const Interval& truth) {
  if (formula == 0) {
    return {0, truth.low > 0 ? 0 : infinity};
  }
  const double one = formula / truth.high;
  const double other = formula / truth.low;
  return {std::min(one, other), std::max(one, other)};
}

std::optional<bool> errs_safely(double formula, const Interval& truth, bool is_sampled) {
  constexpr double rounding = 1 - 1e-4; // That of a table, or of `saddle` itself.
  if (formula < rounding * truth.low) {
    return false;
  }
  if (formula >= (is_sampled ? rounding * truth.high : 0)) {
    return true;
  }
  return std::nullopt;
}

std::vector<ApproximationError> measure_formulas(const Solution& solution, const Tally& tally) {
  const std::vector<double>& times = solution.scenario.times;
  const std::optional<Scenario> ideal_scenario = idealised(solution.scenario);
  const std::vector<CrackSolver> ideal_solvers =
      ideal_scenario ? crack_solvers(*ideal_scenario) : std::vector<CrackSolver>();
  std::vector<ApproximationError> errors;
  for (std::size_t crack = 0; crack < solution.cracks.size(); ++crack) {
    const CrackSolution& solved = solution.cracks[crack];
    for (std::size_t time = 0; time < times.size(); ++time) {
      const Counts sampled = reach_counts(tally.cracks[crack].tips[time]);
      const Yardstick truth = Yardstick::better_of(solved.exact[time], sampled);
      for (const FormulaView& formula : solved.formulas()) {
        const std::span<const double> reach = (*formula.reach)[time];
        if (!applies(reach)) {
          continue;
        }
        ApproximationError& measured =
            errors.emplace_back(measure(solved.grains, reach, truth, sampled));
        measured.crack = crack;
        measured.name = formula.name;
        measured.time = times[time];
        if (formula.name == "paper") {
          std::optional<Yardstick> ideal;
          if (ideal_scenario) {
            ideal = Yardstick::solved(ideal_solvers[crack].exact(times[time]));
          }
          split_gap(measured, truth.worst_edge(reach), (*solved.formula("paper_grains"))[time],
                    truth, ideal);
        }
      }
    }
  }
  return errors;
}

} // namespace fissura
