#include "plotted_failures.hpp"

#include <cmath>

namespace fissura {

std::vector<PlottedFailure> plotted_failures(const WeibullFit& fit) {
  const std::vector<Measurement>& measurements = fit.data.measurements;
  const auto size = static_cast<double>(measurements.size());
  std::vector<PlottedFailure> failures;
  double rank = 0;
  for (std::size_t index = 0; index < measurements.size(); ++index) {
    if (!measurements[index].censored) { // Johnson's ranks share out the censored specimens.
      rank += (size + 1 - rank) / (size + 1 - static_cast<double>(index));
      const double value = measurements[index].value;
      const double probability = median_rank_probability(rank, measurements.size());
      failures.push_back(
          {value, std::log(-std::log1p(-probability)), fit.modulus * std::log(value / fit.scale)});
    }
  }
  return failures;
}

std::vector<PlottedFailure> plotted_run_outs(const WeibullFit& fit) {
  const std::vector<PlottedFailure> failures = plotted_failures(fit);
  std::vector<PlottedFailure> run_outs;
  std::size_t failed = 0;
  for (const Measurement& measurement : fit.data.measurements) {
    if (measurement.censored) {
      run_outs.push_back({measurement.value, failures[failed == 0 ? 0 : failed - 1].height, NAN});
    } else {
      ++failed;
    }
  }
  return run_outs;
}

} // namespace fissura
