#include "length_comparison.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/solver/solver.hpp"

namespace fissura {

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
