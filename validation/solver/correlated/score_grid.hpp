#pragma once

#include <span>
#include <vector>

#include "fissura/base/quadrature.hpp"
#include "fissura/solver/steady/steady_problem.hpp"

// Among correlated grains, the normal score z of the last grain is all that a crack remembers. So
// the law of what has got through is carried from grain to grain as masses at nodes in z:
//
//   mass'(z') = weight(z') Σ p(z'|z) mass(z),   p(z'|z) = φ((z' - ρ z)/σ)/σ,   σ² = 1 - ρ².
//
// This is Nyström's method. The sum is smooth on the scale of σ, whatever came before it, and each
// grain has its own Gauss panels, which end where its weight jumps.

namespace fissura {

/// The grids leave out less than this of any probability.
inline constexpr double least_correlated_reach = 1e-30;

/// The nodes of one grain. It is crossed at once up to some score, and then slowly up to another.
struct ScoreGrid {
  static constexpr std::size_t nodes_in_panel = 12;
  static const std::vector<QuadraturePoint>& panel_rule();

  std::vector<double> scores, weights; ///< Rising.
  std::size_t quick_nodes = 0;
  std::vector<double> slow_cuts; ///< The ends of the panels that hold the other nodes.

  ScoreGrid() = default;
  ScoreGrid(const Correlation& correlation, double lowest, double at_once, double slowly);

  bool operator==(const ScoreGrid&) const = default;
};

/// The score of each grain's K times `ratio(grain)`.
template <class Ratio> std::vector<double> scores_of(const SteadyProblem& problem, Ratio ratio) {
  std::vector<double> scores(problem.grains.count());
  for (std::size_t grain = 0; grain < scores.size(); ++grain) {
    scores[grain] = normal_score(problem.tails(problem.k(grain) * ratio(grain)));
  }
  return scores;
}

/// Where the grids start, if the grains must pass under these scores.
double lowest_score(std::span<const double> limits);

/// About how many values of `p(z'|z)` so many grains take, which is what they cost.
double recursion_work(const Correlation& correlation, std::size_t grains);

double normal_density(double score);

/// `p(z'|z)` from the nodes of one grain to those of the next, where it is not negligible.
class ScoreKernel {
public:
  struct Row {
    std::size_t first; ///< The node of the earlier grain to which the first value belongs.
    std::span<const double> values;
  };

  /// It does nothing if these are the scores that it has.
  void set(const Correlation& correlation, const std::vector<double>& from,
           const std::vector<double>& to);

  [[nodiscard]] Row row(std::size_t node) const {
    return {firsts_[node], std::span(values_).subspan(ends_[node], ends_[node + 1] - ends_[node])};
  }

private:
  std::vector<double> from_, to_, values_;
  std::vector<std::size_t> firsts_, ends_;
};

/// The chance that the grain after one of this score is above `limit`.
double next_above(const Correlation& correlation, double score, double limit);

/// How far the grids can move a probability at this edge, as a share of it. It is an estimate, from
/// far finer grids.
double grid_error(std::size_t edge);

} // namespace fissura
