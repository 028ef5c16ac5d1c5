#include "plotted_failures.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/analysis/rising_curve.hpp"
#include "weibull_turnbull.hpp"

namespace fissura {
namespace {

PlottedFailure plotted_at(const WeibullFit& fit, double value, double probability) {
  return {value, weibull_height(probability), fit.modulus * std::log(value / fit.scale)};
}

/// A step that ends at an inspection is drawn at its top. A measured failure, or a sliver where
/// brackets overlap, stands for those around it, and is drawn at its middle.
std::vector<PlottedFailure> plotted_brackets(const WeibullFit& fit) {
  const std::vector<TurnbullStep> steps = turnbull_steps(brackets_of(fit.data.measurements));
  // Steps that should be empty only tend to 0.
  const double least_share = 0.05 / static_cast<double>(fit.data.measurements.size());
  std::vector<PlottedFailure> failures;
  double below = 0;
  for (const TurnbullStep& step : steps) {
    below += step.share;
    const bool at_top = step.is_bracket && step.low < step.high;
    const double log = at_top ? step.high : (step.low + step.high) / 2;
    const double probability = at_top ? below : below - step.share / 2;
    if (step.share > least_share && probability < 1 - least_share && std::isfinite(log)) {
      failures.push_back(plotted_at(fit, std::exp(log), probability));
    }
  }
  return failures;
}

} // namespace

bool has_brackets(const WeibullFit& fit) {
  return std::ranges::any_of(fit.data.measurements,
                             [](const Measurement& one) { return one.survived.has_value(); });
}

std::vector<PlottedFailure> plotted_failures(const WeibullFit& fit) {
  if (has_brackets(fit)) {
    return plotted_brackets(fit);
  }
  const std::vector<Measurement>& measurements = fit.data.measurements;
  const auto size = static_cast<double>(measurements.size());
  std::vector<PlottedFailure> failures;
  double rank = 0;
  for (std::size_t index = 0; index < measurements.size(); ++index) {
    if (!measurements[index].censored) { // Johnson's ranks share out the censored specimens.
      rank += (size + 1 - rank) / (size + 1 - static_cast<double>(index));
      failures.push_back(plotted_at(fit, measurements[index].value,
                                    median_rank_probability(rank, measurements.size())));
    }
  }
  return failures;
}

std::vector<PlottedFailure> plotted_run_outs(const WeibullFit& fit) {
  const std::vector<PlottedFailure> failures = plotted_failures(fit);
  std::vector<PlottedFailure> run_outs;
  for (const Measurement& measurement : fit.data.measurements) {
    if (measurement.censored && !failures.empty()) {
      constexpr double rounding = 1e-12; // Brackets have been through a logarithm.
      const auto after = std::ranges::upper_bound(failures, measurement.value * (1 + rounding), {},
                                                  &PlottedFailure::value);
      run_outs.push_back(
          {measurement.value, (after == failures.begin() ? after : after - 1)->height, NAN});
    }
  }
  return run_outs;
}

} // namespace fissura
