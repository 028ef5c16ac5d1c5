#include "arrival_chain.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "extrapolation.hpp"
#include "fissura/base/parallel.hpp"
#include "transitions.hpp"

namespace fissura {
namespace {

/// For a bisection of ln(toughness over K), which spans ln(1/threshold_ratio).
int ratio_halvings(const Timeline& timeline, const Growth& growth) {
  if (timeline.is_solvable()) {
    constexpr int bits_of_a_double = 52;
    return bits_of_a_double;
  }
  // Each try walks the whole of a long record, and that is only bracketed anyway. These find the
  // ratio to 2e-6 at a threshold ratio of 0.57, and to 1e-6 at the 1e-9 that stands for none.
  constexpr int with_threshold = 18;
  constexpr int without_threshold = 24;
  return growth.threshold_ratio > 0 ? with_threshold : without_threshold;
}

/// The largest toughness over K that is crossed from the start of the timeline. It errs high.
double toughest_ratio(const Timeline& timeline, const Growth& growth, double length) {
  const Crossing crossing(timeline, growth, length);
  double low = timeline.highest();
  double high = low / growth.arrest_ratio();
  const int halvings = ratio_halvings(timeline, growth);
  for (int halving = 0; halving < halvings; ++halving) {
    const double middle = std::sqrt(low * high);
    (crossing.exit({}, middle).block < timeline.blocks.size() ? low : high) = middle;
  }
  return high;
}

/// Of a cell in ln(toughness) at level 1: half a deviation, over which a density is nearly linear.
double ratio_cell_width(const ToughnessLaw& law) {
  constexpr double one_deviation_out = 0.16; // The tail of a normal law there.
  // Chosen, not derived: the first limits the cost of a narrow law, the second the error of a wide.
  constexpr double narrowest = 3e-3;
  constexpr double widest = 0.05;
  const double deviation = std::log(law.quantile(Tails::from_above(one_deviation_out)) /
                                    law.quantile(Tails::from_below(one_deviation_out))) /
                           2;
  return std::clamp(deviation / 2, narrowest, widest);
}

/// The limits of cells of toughness over K. They are cut at every load, since the exit can jump
/// where a grain begins to break at once under it.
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
  const double width = ratio_cell_width(problem.law);
  constexpr double most_cells = 300; // Between two loads at level 1, to limit the cost.
  std::vector<double> limits{loads[0]};
  for (std::size_t load = 1; load < loads.size(); ++load) {
    const double span = std::log(loads[load] / loads[load - 1]);
    const int cells = level * static_cast<int>(std::min(std::ceil(span / width), most_cells));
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
    // A few values of toughness are followed one by one, since a cell would smear them. That costs
    // an exit for every node, value and grain, whence the limit, which is chosen.
    constexpr std::size_t few_atoms = 64;
    const bool only_atoms =
        problem.table->pieces().empty() && problem.table->atoms().size() <= few_atoms;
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
        for (std::size_t corner = 0; corner < exit.nodes.size(); ++corner) {
          if (exit.shares[corner] > 0) {
            after[exit.nodes[corner]] += before[node] * atom.probability * exit.shares[corner];
          }
        }
      }
    }
  }

  /// Gives each cell its exact probability, and the slope that splits it rightly between its
  /// halves: under `mass + slope x` the upper half has `slope/2` more than the lower. A slope no
  /// larger than the mass keeps the density positive.
  void find_cells(double k) {
    // From the smaller tail, which has the digits.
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
  // Far below `negligible_reach`, and above the subnormal numbers, which are slow.
  constexpr double negligible_mass = 1e-280;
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
                           [](double mass) { return mass > negligible_mass ? mass : 0; });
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

/// The `doubt` of `extrapolate`. The shares are chosen, not derived.
double doubt_of_trend(const ToughnessLaw& law) {
  constexpr double with_atoms = 2;
  constexpr double with_corners = 0.3;
  constexpr double smooth = 0.03;
  if (law.has_atoms()) { // The answer jumps with the grid, so three values can line up by chance.
    return with_atoms;
  }
  if (law.is_listed()) { // The density has steps, which fall anywhere in the cells.
    return with_corners;
  }
  return smooth;
}

/// Of the three grids at scale 1. `extrapolate` needs this ratio.
constexpr std::array chain_levels{2, 3, 4};

/// Extrapolates from three grids, within what is certain: reach is at most `bound` and never rises.
ChainResult chain_at_scale(const SteadyProblem& problem, const Timeline& timeline,
                           const std::vector<double>& bound, int scale) {
  std::array<std::vector<double>, chain_levels.size()> grids;
  parallel_for(grids.size(), [&](std::size_t turn) {
    const std::size_t index =
        grids.size() - 1 - turn; // The finest takes longest, so it goes first.
    grids[index] = chain_on_grid(problem, timeline, scale * chain_levels[index]);
  });
  const double doubt = doubt_of_trend(problem.law);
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

/// Whether the error is worth finer grids. The aims are chosen: 0.3 % for the survivors of a proof
/// test; otherwise, just under 0.1 % of the failure probability and 0.001 in any reach.
bool needs_finer_grids(const ChainResult& result, const Timeline& timeline) {
  if (timeline.tested > 0) {
    constexpr double highest_over_value = 1.003;
    return result.after_test.high > highest_over_value * result.after_test_value;
  }
  constexpr double share_of_failure = 8e-4;
  constexpr double error_in_reach = 1e-3;
  const Reach& reach = result.reach;
  return reach.error.back() > share_of_failure * reach.value.back() ||
         std::ranges::max(reach.error) > error_in_reach;
}

} // namespace

std::vector<double> crossable_bound(const SteadyProblem& problem, const Timeline& timeline) {
  const Grains& grains = problem.grains;
  const double usual = toughest_ratio(timeline, problem.growth, grains.size);
  constexpr double rounding = 1e-12; // A last grain that is whole but for this needs no search.
  const double last = std::abs(grains.last_size - grains.size) < rounding * grains.size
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
  constexpr int finer_scale = 2;
  // A grain can cost the square of the nodes. This limit on them is chosen.
  constexpr std::size_t most_nodes = 1000;
  const ChainGrid finest(timeline, problem.growth, problem.grains.size,
                         finer_scale * chain_levels.back());
  if (effort == Effort::thorough && needs_finer_grids(result, timeline) &&
      finest.nodes().size() <= most_nodes) {
    result = chain_at_scale(problem, timeline, bound, finer_scale);
  }
  return result;
}

} // namespace fissura
