#include "arrival_chain.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "extrapolation.hpp"
#include "fissura/base/parallel.hpp"
#include "transitions.hpp"

namespace fissura {
namespace {

/// The largest toughness over K that is crossed from the start of the timeline.
double toughest_ratio(const Timeline& timeline, const Growth& growth, double length) {
  const Crossing crossing(timeline, growth, length);
  double low = timeline.highest();
  double high = low / growth.arrest_ratio();
  // Each try walks the whole of a long record, and that is only bracketed anyway.
  const int halvings = timeline.is_solvable() ? 52 : growth.threshold_ratio > 0 ? 18 : 24;
  for (int halving = 0; halving < halvings; ++halving) {
    const double middle = std::sqrt(low * high);
    (crossing.exit({}, middle).block < timeline.blocks.size() ? low : high) = middle;
  }
  return high;
}

/// Cells of toughness over K, narrow beside the scatter of toughness, and cut at every load.
std::vector<double> ratio_limits(const SteadyProblem& problem, const Timeline& timeline,
                                 double toughest, int level) {
  std::vector<double> loads{toughest};
  for (const Timeline::Block& block : timeline.blocks) {
    for (const Timeline::Stage& stage : block.stages) {
      loads.push_back(stage.factor);
    }
  }
  std::ranges::sort(loads);
  loads.erase(std::unique(loads.begin(), loads.end()), loads.end());
  const double scatter = std::log(problem.law.quantile(Tails::from_above(0.16)) /
                                  problem.law.quantile(Tails::from_below(0.16))) /
                         2;
  const double width = std::clamp(scatter / 2, 3e-3, 0.05);
  std::vector<double> limits{loads[0]};
  for (std::size_t load = 1; load < loads.size(); ++load) {
    const double span = std::log(loads[load] / loads[load - 1]);
    const int cells = level * static_cast<int>(std::min(std::ceil(span / width), 300.0));
    for (int cell = 1; cell < cells; ++cell) {
      limits.push_back(loads[load - 1] * std::exp(span * cell / cells));
    }
    limits.push_back(loads[load]);
  }
  return limits;
}

/// Carries the law of the arrival time across grains of one length.
class GrainStep {
public:
  GrainStep(const SteadyProblem& problem, const Timeline& timeline, const ChainGrid& grid,
            double length, int level)
      : problem_(problem), grid_(grid), crossing_(timeline, problem.growth, length) {
    const bool only_atoms = problem.table->pieces().empty() && problem.table->atoms().size() <= 64;
    if (!only_atoms) {
      limits_ =
          ratio_limits(problem, timeline, toughest_ratio(timeline, problem.growth, length), level);
      transitions_.emplace(grid, crossing_, limits_);
    }
  }

  void cross(double k, std::span<const double> before, std::span<double> after) {
    std::ranges::fill(after, 0);
    if (!transitions_) {
      cross_atoms(k, before, after);
      return;
    }
    if (k != k_) {
      find_cells(k_ = k);
    }
    transitions_->apply(cells_, before, after);
  }

private:
  void cross_atoms(double k, std::span<const double> before, std::span<double> after) const {
    for (std::size_t node = 0; node < before.size() && k > 0; ++node) {
      for (const ToughnessAtom& atom : before[node] > 0 ? std::span(problem_.table->atoms())
                                                        : std::span<const ToughnessAtom>()) {
        const ChainGrid::Blend exit =
            grid_.blend(crossing_.exit(grid_.nodes()[node], atom.value / k));
        for (std::size_t corner = 0; corner < 4; ++corner) {
          if (exit.shares[corner] > 0) {
            after[exit.nodes[corner]] += before[node] * atom.probability * exit.shares[corner];
          }
        }
      }
    }
  }

  void find_cells(double k) {
    const auto between = [](const Tails& from, const Tails& to) {
      return std::max(to.below < 0.5 ? to.below - from.below : from.above - to.above, 0.0);
    };
    Tails low = problem_.tails(k * limits_[0]);
    cells_.assign(1, {low.below, 0});
    for (std::size_t cell = 1; cell < limits_.size(); ++cell) {
      const Tails middle = problem_.tails(k * (limits_[cell - 1] + limits_[cell]) / 2);
      const Tails high = problem_.tails(k * limits_[cell]);
      const double mass = between(low, high);
      cells_.push_back(
          {mass, std::clamp(2 * (between(middle, high) - between(low, middle)), -mass, mass)});
      low = high;
    }
  }

  const SteadyProblem& problem_;
  const ChainGrid& grid_;
  Crossing crossing_;
  std::vector<double> limits_;
  std::optional<Transitions> transitions_;
  double k_ = NAN;
  std::vector<RatioCell> cells_;
};

/// The reach at every edge, and then the probability of failing after the test.
std::vector<double> chain_on_grid(const SteadyProblem& problem, const Timeline& timeline,
                                  int level) {
  const Grains& grains = problem.grains;
  const ChainGrid grid(timeline, problem.growth, grains.size, level);
  std::optional<GrainStep> step;
  std::vector<double> arrival(grid.nodes().size());
  std::vector<double> next = arrival;
  std::vector<double> found(grains.edges.size() + 1);
  arrival[0] = found[0] = 1;
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    if (!step || grains.length(grain) != grains.size) {
      step.emplace(problem, timeline, grid, grains.length(grain), level);
    }
    step->cross(grains.k[grain], arrival, next);
    std::ranges::transform(next, arrival.begin(),
                           [](double mass) { return mass > 1e-280 ? mass : 0; });
    const double reach = std::reduce(arrival.begin(), arrival.end());
    if (reach < negligible_reach) {
      return found;
    }
    found[grain + 1] = reach;
  }
  for (std::size_t node = 0; node < arrival.size(); ++node) {
    found.back() += grid.nodes()[node].block >= timeline.tested ? arrival[node] : 0;
  }
  return found;
}

ChainResult chain_at_scale(const SteadyProblem& problem, const Timeline& timeline,
                           const std::vector<double>& bound, int scale) {
  std::array<std::vector<double>, 3> grids;
  parallel_for(grids.size(), [&](std::size_t index) {
    grids[2 - index] = chain_on_grid(problem, timeline, scale * static_cast<int>(4 - index));
  });
  // Atoms make the answer jump with the grid, so that three values can line up by chance.
  const double doubt = problem.law.has_atoms() ? 2 : problem.law.is_listed() ? 0.3 : 0.03;
  const auto at = [&](std::size_t index) {
    return extrapolate(grids[0][index], grids[1][index], grids[2][index], doubt);
  };
  ChainResult result{{bound, std::vector(bound.size(), 0.0), Method::chain}};
  for (std::size_t edge = 1; edge < bound.size(); ++edge) {
    const Extrapolated own = at(edge);
    const double value = std::min({own.value, bound[edge], result.reach.value[edge - 1]});
    result.reach.value[edge] = value;
    // The grids may all miss what only a sliver of toughness allows.
    const double error = own.value > 0
                             ? own.error + std::max(std::min(own.value, bound[edge]) - value, 0.0)
                             : bound[edge];
    result.reach.error[edge] = std::min(error, std::max(value, bound[edge] - value));
  }
  const Extrapolated after = at(bound.size());
  result.after_test_value = after.value;
  result.after_test = {std::max(after.value - after.error, 0.0),
                       std::min(after.value + after.error, bound.back())};
  return result;
}

} // namespace

std::vector<double> crossable_bound(const SteadyProblem& problem, const Timeline& timeline) {
  const Grains& grains = problem.grains;
  const double usual = toughest_ratio(timeline, problem.growth, grains.size);
  const double last = std::abs(grains.last_size - grains.size) < 1e-12 * grains.size
                          ? usual
                          : toughest_ratio(timeline, problem.growth, grains.last_size);
  std::vector<double> bound(grains.edges.size(), 0.0);
  bound[0] = 1;
  for (std::size_t grain = 0; grain < grains.count() && bound[grain] > negligible_reach; ++grain) {
    bound[grain + 1] =
        bound[grain] *
        problem.tails(grains.k[grain] * (grain + 1 == grains.count() ? last : usual)).below;
  }
  return bound;
}

ChainResult chain_reach(const SteadyProblem& problem, const Timeline& timeline, Effort effort) {
  const std::vector<double> bound = crossable_bound(problem, timeline);
  ChainResult result = chain_at_scale(problem, timeline, bound, 1);
  const Reach& reach = result.reach;
  const bool rough = timeline.tested > 0 ? result.after_test.high > 1.003 * result.after_test_value
                                         : reach.error.back() > 8e-4 * reach.value.back() ||
                                               std::ranges::max(reach.error) > 1e-3;
  const std::size_t nodes =
      ChainGrid(timeline, problem.growth, problem.grains.size, 8).nodes().size();
  if (effort == Effort::thorough && rough && nodes <= 1000) {
    result = chain_at_scale(problem, timeline, bound, 2);
  }
  return result;
}

} // namespace fissura
