#include "fit_checks.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/solver/solver.hpp"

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

LengthComparison compare_lengths(const ToughnessFit& fit, const IndentSeries& series) {
  const std::vector<double>& lengths = series.lengths;
  const double size = fit.problem.material.grain_size;
  const Scenario scenario = fit.scenario_at(series.load, lengths.back() * 1.3 + 2 * size);
  const CrackSolver solver(scenario, scenario.cracks[0]);
  LengthComparison compared{solver.grains().edges, {}, solver.exact(fit.problem.hold).value};
  for (std::size_t edge = 0; edge < compared.edges.size(); ++edge) {
    const auto longer =
        lengths.end() - std::ranges::lower_bound(lengths, compared.edges[edge] - size / 2);
    const double share = static_cast<double>(longer) / static_cast<double>(lengths.size());
    compared.measured_shares.push_back(share);
    compared.largest_gap =
        std::max(compared.largest_gap, std::abs(share - compared.predicted_shares[edge]));
  }
  compared.measured_median = lengths[lengths.size() / 2];
  compared.predicted_median = compared.edges[quantile_edge(compared.predicted_shares, 0.5)];
  return compared;
}

} // namespace fissura
