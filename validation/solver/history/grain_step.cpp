#include "grain_step.hpp"

#include <algorithm>
#include <cmath>

#include "transitions.hpp"

namespace fissura {
namespace {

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

/// The limits of cells of toughness over a grain's size, which end at 1. They are cut at every
/// load, since the exit can jump where a grain begins to break at once under it, and at every
/// landmark. Few grains lie below `weakest`, so where a load goes lower than that, one cell takes
/// them all.
std::vector<double> ratio_limits(const ToughnessLaw& law, const Timeline& timeline,
                                 const PerLoad& mix, const std::vector<double>& landmarks,
                                 double weakest, int level) {
  constexpr double next_to_nothing = 1e-12; // Of `weakest`. It stands for a toughness of 0.
  std::vector<double> loads{1};
  std::ranges::copy_if(landmarks, std::back_inserter(loads),
                       [&](double own) { return own > weakest; });
  for (const Timeline::Block& block : timeline.blocks) {
    for (const Timeline::Stage& stage : block.stages) {
      const StageLoad::Ends k = stage.load.k(mix);
      loads.insert(loads.end(), {std::max(k.from, weakest), std::max(k.to, weakest)});
    }
  }
  std::ranges::sort(loads);
  loads.erase(std::unique(loads.begin(), loads.end()), loads.end());
  const double width = ratio_cell_width(law);
  constexpr double most_cells = 300; // Between two loads at level 1, to limit the cost.
  std::vector<double> limits{loads[0]};
  if (loads[0] == weakest) {
    limits.insert(limits.begin(), next_to_nothing * weakest);
  }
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

/// Where a ratio goes if 0 stays, each landmark of `from` goes to that of `to`, and the stretches
/// between them stay even.
double stretched(double ratio, const std::vector<double>& from, const std::vector<double>& to) {
  const auto next = static_cast<std::size_t>(std::ranges::lower_bound(from, ratio) - from.begin());
  if (next == from.size()) {
    return ratio;
  }
  const double from_low = next == 0 ? 0 : from[next - 1];
  const double to_low = next == 0 ? 0 : to[next - 1];
  return to_low + (to[next] - to_low) * (ratio - from_low) / (from[next] - from_low);
}

} // namespace

/// The transitions for one mix of loads and one length of grain.
class GrainStep::Station {
public:
  Station(const SteadyProblem& problem, const ChainGrid& grid, const Crossing& crossing,
          std::vector<double> limits, std::vector<double> landmarks)
      : problem_(problem), limits_(std::move(limits)), landmarks_(std::move(landmarks)),
        transitions_(grid, crossing, limits_) {}

  /// Adds so much of what a grain with this size and these landmarks does to `after`.
  void cross(double size, const std::vector<double>& landmarks, double share,
             std::span<const double> before, std::span<double> after) {
    if (size != size_ || !landmarks.empty()) {
      find_cells(size_ = size, landmarks);
    }
    transitions_.apply(cells_, before, after, share);
  }

private:
  /// Gives each cell its exact probability, and the slope that splits it rightly between its
  /// halves: under `mass + slope x` the upper half has `slope/2` more than the lower. A slope no
  /// larger than the mass keeps the density positive.
  void find_cells(double size, const std::vector<double>& landmarks) {
    const auto tails = [&](double ratio) {
      return problem_.tails(size * stretched(ratio, landmarks_, landmarks));
    };
    Tails low = tails(limits_[0]);
    cells_.assign(1, {low.below, 0});
    for (std::size_t cell = 1; cell < limits_.size(); ++cell) {
      const Tails middle = tails((limits_[cell - 1] + limits_[cell]) / 2);
      const Tails high = tails(limits_[cell]);
      const double mass = chance_between(low, high);
      const double slope = 2 * (chance_between(middle, high) - chance_between(low, middle));
      cells_.push_back({mass, std::clamp(slope, -mass, mass)});
      low = high;
    }
  }

  const SteadyProblem& problem_;
  std::vector<double> limits_, landmarks_;
  Transitions transitions_;
  double size_ = NAN;
  std::vector<RatioCell> cells_;
};

GrainStep::GrainStep(const SteadyProblem& problem, const TimedGrowth& timed,
                     const GrainMixes& mixes, const ChainGrid& grid, int level,
                     std::vector<std::size_t> stations)
    : problem_(problem), timed_(timed), mixes_(mixes), grid_(grid), level_(level),
      stations_(std::move(stations)) {
  for (std::size_t grain = 0; grain < problem.grains.count(); ++grain) {
    largest_size_ = std::max(largest_size_, mixes.toughest(grain));
  }
}

// A cell would smear them. It costs an exit for every node, value and grain, whence the limit,
// which is chosen.
bool GrainStep::follows_atoms(const SteadyProblem& problem) {
  constexpr std::size_t few_atoms = 64;
  return problem.table->pieces().empty() && problem.table->atoms().size() <= few_atoms;
}

std::shared_ptr<GrainStep::Station> GrainStep::station_at(std::size_t grain) const {
  // Chosen, not derived. The last keeps fine cells where every grain is far too tough.
  constexpr double few_grains = 1e-3;
  constexpr double least_share = 1e-4;
  constexpr double largest_share = 0.1;
  const double weakest =
      std::clamp(problem_.law.quantile(Tails::from_below(few_grains)) / largest_size_, least_share,
                 largest_share);
  const PerLoad mix = mixes_.mix(grain);
  const std::vector<double> landmarks = mixes_.landmarks(grain);
  return std::make_shared<Station>(
      problem_, grid_, Crossing(timed_, problem_.grains.length(grain), mix),
      ratio_limits(problem_.law, timed_.timeline, mix, landmarks, weakest, level_), landmarks);
}

void GrainStep::move_on_to(std::size_t grain) {
  const auto next = std::ranges::upper_bound(stations_, grain);
  const auto interval = static_cast<std::size_t>(next - stations_.begin()) - 1;
  if (behind_ && interval == interval_) {
    return;
  }
  behind_ = behind_ && interval == interval_ + 1 ? ahead_ : station_at(stations_[interval]);
  const bool is_level = next == stations_.end() || mixes_.are_alike(stations_[interval], *next);
  ahead_ = is_level ? behind_ : station_at(*next);
  interval_ = interval;
  owed_ = 0;
}

void GrainStep::cross(std::size_t grain, std::span<const double> before, std::span<double> after) {
  std::ranges::fill(after, 0);
  const double size = mixes_.toughest(grain);
  if (size == 0) {
    return;
  }
  if (follows_atoms(problem_)) {
    cross_atoms(grain, before, after);
    return;
  }
  const std::vector<double> landmarks = mixes_.landmarks(grain);
  if (problem_.grains.length(grain) != problem_.grains.size) {
    station_at(grain)->cross(size, landmarks, 1, before, after);
    return;
  }
  move_on_to(grain);
  const double share = share_of_next_station(grain);
  if (share < 1) {
    behind_->cross(size, landmarks, 1 - share, before, after);
  }
  if (share > 0) {
    ahead_->cross(size, landmarks, share, before, after);
  }
}

/// Where many grains lie between two stations, each takes just one, which halves the work. They
/// take turns, so that the shares still add up as they should.
double GrainStep::share_of_next_station(std::size_t grain) {
  if (ahead_ == behind_) {
    return 0;
  }
  const std::size_t from = stations_[interval_];
  const std::size_t to = stations_[interval_ + 1];
  const double share = mixes_.share_between(grain, from, to);
  constexpr std::size_t many_grains = 24;
  if (to - from < many_grains) {
    return share;
  }
  const double taken = std::clamp(std::round(owed_ + share), 0.0, 1.0);
  owed_ += share - taken;
  return taken;
}

void GrainStep::cross_atoms(std::size_t grain, std::span<const double> before,
                            std::span<double> after) const {
  const Crossing crossing(timed_, problem_.grains.length(grain), problem_.grains.terms(grain));
  for (std::size_t node = 0; node < before.size(); ++node) {
    if (before[node] == 0) {
      continue;
    }
    for (const ToughnessAtom& atom : problem_.table->atoms()) {
      const ChainGrid::Blend exit = grid_.blend(crossing.exit(grid_.nodes()[node], atom.value));
      for (std::size_t corner = 0; corner < exit.nodes.size(); ++corner) {
        if (exit.shares[corner] > 0) {
          after[exit.nodes[corner]] += before[node] * atom.probability * exit.shares[corner];
        }
      }
    }
  }
}

} // namespace fissura
