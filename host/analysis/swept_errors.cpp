#include "swept_errors.hpp"

#include <algorithm>

#include "fissura/validation/formula_errors.hpp"

namespace fissura {
namespace {

/// Empty where there are only bounds.
std::optional<Yardstick> yardstick_for(const PointTruth& truth, std::size_t crack,
                                       std::size_t time) {
  const Reach* exact = truth.solution ? &truth.solution->cracks[crack].exact[time] : nullptr;
  if (truth.tally) {
    const Counts counts = reach_counts(truth.tally->cracks[crack].tips[time]);
    return exact != nullptr ? Yardstick::better_of(*exact, counts) : Yardstick::sampled(counts);
  }
  if (exact == nullptr || exact->has_only_bounds()) {
    return std::nullopt;
  }
  return Yardstick::solved(*exact);
}

void keep_larger_gap(Estimate& largest, std::span<const double> formula, const Yardstick& truth) {
  if (!applies(formula)) {
    return;
  }
  const std::size_t edge = truth.worst_edge(formula);
  const double gap = truth.gap(formula[edge], edge);
  const double error = truth.band + truth.reach.error[edge];
  if (!(std::abs(gap) <= std::abs(largest.value))) {
    largest = {gap, {gap - error, gap + error}};
  }
}

} // namespace

std::vector<SweptError> swept_errors(const Formula& formula, const Scenario& scenario,
                                     const PointTruth& truth, const Summary& summary) {
  std::vector<SweptError> errors(scenario.times.size());
  std::vector<std::vector<double>> failures(errors.size());
  const std::vector<CrackSolver> solvers = crack_solvers(scenario);
  for (std::size_t crack = 0; crack < solvers.size(); ++crack) {
    const Matrix<double> reach =
        evaluate(formula, FormulaCrack(scenario, crack, solvers[crack]), scenario.times);
    for (std::size_t time = 0; time < errors.size(); ++time) {
      failures[time].push_back(std::clamp(reach[time].back(), 0.0, 1.0));
      if (const std::optional<Yardstick> yardstick = yardstick_for(truth, crack, time)) {
        keep_larger_gap(errors[time].largest_gap, reach[time], *yardstick);
      }
    }
  }
  const bool is_sampled = !truth.solution || summary.sampled.failure || truth.tally;
  for (std::size_t time = 0; time < errors.size(); ++time) {
    SweptError& error = errors[time];
    const Estimate& part = summary.assembly[time];
    error.failure = assembly_probability(scenario, failures[time]);
    if (!std::isnan(error.failure)) {
      error.ratio = {part.value > 0 ? error.failure / part.value : NAN,
                     ratio_within(error.failure, part.interval)};
      error.ratio.value = is_supported(error.ratio) ? error.ratio.value : NAN;
      error.safe = errs_safely(error.failure, part.interval, is_sampled);
    }
  }
  return errors;
}

} // namespace fissura
