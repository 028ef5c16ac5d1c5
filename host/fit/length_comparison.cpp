#include "length_comparison.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "fissura/solver/solver.hpp"
#include "measured_lengths.hpp"

namespace fissura {
namespace {

/// The chance of a reading beyond each border, from that of reaching each edge.
std::vector<double> shares_read_beyond(const std::vector<double>& borders,
                                       const std::vector<double>& edges, std::vector<double> reach,
                                       double noise) {
  for (std::size_t edge = 0; edge + 1 < reach.size(); ++edge) {
    reach[edge] -= reach[edge + 1];
  }
  const std::vector<double> chances = LengthReading(edges, borders).cell_chances(reach, noise);
  std::vector<double> shares(borders.size());
  std::partial_sum(chances.rbegin(), chances.rend() - 1, shares.rbegin());
  return shares;
}

/// The length at which the falling shares pass one, linear between them.
double length_at_share(const std::vector<double>& lengths, const std::vector<double>& shares,
                       double share) {
  const auto after = static_cast<std::size_t>(
      std::ranges::lower_bound(shares, share, std::greater{}) - shares.begin());
  if (after == 0 || after == shares.size()) {
    return after == 0 ? lengths.front() : lengths.back();
  }
  return std::lerp(lengths[after - 1], lengths[after],
                   (shares[after - 1] - share) / (shares[after - 1] - shares[after]));
}

} // namespace

LengthComparison compare_lengths(const ToughnessFit& fit, const IndentSeries& series) {
  const std::vector<double>& lengths = series.lengths;
  const auto cracks = static_cast<double>(lengths.size());
  const double size = fit.problem.material.grain_size;
  const Scenario scenario = fit.scenario_at(series.load, lengths.back() * 1.3 + 2 * size);
  const CrackSolver solver(scenario, scenario.cracks[0]);
  const LengthGrid grid(fit.problem);
  LengthComparison compared{solver.grains().edges};
  std::vector<double> borders;
  for (std::size_t edge = 0; edge < compared.edges.size(); ++edge) {
    borders.push_back(grid.border_before(edge));
  }
  compared.predicted_shares = shares_read_beyond(
      borders, compared.edges, solver.exact(fit.problem.hold).value, fit.best.noise);
  for (std::size_t edge = 0; edge < borders.size(); ++edge) {
    const auto longer = lengths.end() - std::ranges::lower_bound(lengths, borders[edge]);
    const double share = static_cast<double>(longer) / cracks;
    compared.measured_shares.push_back(share);
    compared.largest_gap =
        std::max(compared.largest_gap, std::abs(share - compared.predicted_shares[edge]));
  }
  compared.measured_median = lengths[lengths.size() / 2];
  compared.predicted_median = compared.edges[quantile_edge(compared.predicted_shares, 0.5)];
  for (auto first = lengths.begin(); first != lengths.end();) {
    const auto last = std::upper_bound(first, lengths.end(), *first);
    const double longer =
        static_cast<double>(lengths.end() - last) + static_cast<double>(last - first) / 2;
    const double predicted = length_at_share(borders, compared.predicted_shares, longer / cracks);
    compared.lengths.push_back(*first);
    compared.residuals.push_back(predicted > 0 ? *first / predicted - 1 : NAN);
    first = last;
  }
  return compared;
}

} // namespace fissura
