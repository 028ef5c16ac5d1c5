#include "crossable.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "fissura/base/progress.hpp"
#include "fissura/model/ramp_growth.hpp"
#include "step_groups.hpp"

namespace fissura {
namespace {

/// Time, stretched by its pace, that is spent under some factors.
struct Exposure {
  StepFactors factors;
  double time = 0;
  /// It stands for many steps, whose factors lie anywhere between `from` and `to`.
  bool is_range = false;
};

/// The steps up to some moment, each with all the time that is spent in it.
std::vector<ServiceStep> steps_until(const LoadHistory& history, double time) {
  std::vector<ServiceStep> steps;
  history.walk(time, [&](const LoadHistory::Passage& passage) {
    for (const ServiceStep& step : passage.steps) {
      steps.push_back(step);
      steps.back().duration *= static_cast<double>(passage.repeats) * step.pace;
    }
  });
  return steps;
}

/// Where each grain needs a search of its own, a long record is gathered into a few ranges.
std::vector<Exposure> exposures(const Crack& crack, std::span<const ServiceStep> steps) {
  constexpr std::size_t few = 64;
  constexpr int halvings = 8;
  std::map<std::pair<PerLoad, PerLoad>, double> spent;
  for (const ServiceStep& step : steps) {
    const StepFactors factors = factors_on(crack, step);
    spent[{factors.from, factors.to}] += step.duration;
  }
  std::vector<Exposure> found;
  if (crack.loads.empty() || spent.size() <= few) {
    for (const auto& [factors, time] : spent) {
      found.push_back({{factors.first, factors.second}, time});
    }
    return found;
  }
  const StepGroups groups = group_steps(steps, halvings);
  for (const ServiceStep& stand_in : groups.stand_ins) {
    found.push_back({factors_on(crack, stand_in), 0, true});
  }
  for (std::size_t step = 0; step < steps.size(); ++step) {
    found[static_cast<std::size_t>(groups.of_step[step])].time += steps[step].duration;
  }
  return found;
}

/// Finds the toughest grain that a history can cross, whatever the order of its steps.
class CrossableSearch {
public:
  CrossableSearch(const Growth& growth, std::vector<Exposure> spent)
      : growth_(growth), spent_(std::move(spent)) {
    if (std::ranges::any_of(spent_, [](const Exposure& own) { return !own.factors.is_level(); })) {
      ramps_.emplace(growth);
    }
  }

  /// By bisection, for a grain with these terms of K.
  [[nodiscard]] double toughest(const PerLoad& terms, double length) const {
    constexpr int halvings = 40;
    std::vector<Stretch> stretches;
    double low = 0;
    for (const Exposure& own : spent_) {
      Stretch stretch{load_sum(own.factors.from, terms), load_sum(own.factors.to, terms), own.time};
      if (own.is_range) {
        stretch.from = stretch.to = FactorRange{own.factors.from, own.factors.to}.highest(terms);
      }
      stretches.push_back(stretch);
      low = std::max({low, stretch.from, stretch.to});
    }
    double high = low / growth_.arrest_ratio();
    for (int halving = 0; halving < halvings && low > 0; ++halving) {
      const double middle = std::sqrt(low * high);
      double share = 0;
      for (const Stretch& stretch : stretches) {
        share += share_crossed(stretch, middle, length);
      }
      (share >= 1 ? low : high) = middle;
    }
    // The kernels follow a ramp less closely than a level load.
    const double margin = ramps_ ? 1e-5 : 1e-6;
    return high * (1 + margin);
  }

private:
  /// K at its two ends.
  struct Stretch {
    double from, to, time;
  };

  [[nodiscard]] double share_crossed(const Stretch& own, double toughness, double length) const {
    if (ramps_ && own.from != own.to) {
      return ramps_->distance(own.from / toughness, own.to / toughness, own.time) / length;
    }
    // A crossing time may overflow where the exponent is high, though it is not endless.
    if (std::isinf(own.time)) {
      return own.from > toughness * growth_.arrest_ratio() ? 1 : 0;
    }
    const double whole = growth_.crossing_time(length, own.from, toughness);
    return whole < infinity ? own.time / whole : 0;
  }

  const Growth& growth_;
  std::vector<Exposure> spent_;
  std::optional<RampGrowth> ramps_;
};

} // namespace

std::vector<Tails> crossable_chances(const Material& material, const Crack& crack,
                                     const LoadHistory& history, double time) {
  const Grains grains = cut_grains(crack, material.grain_size);
  const ToughnessLaw law = material.toughness_law();
  const CrossableSearch search(material.growth, exposures(crack, steps_until(history, time)));
  // Under one load the answer is in proportion to K, so one search serves each sign of it.
  const double if_positive = search.toughest({1}, grains.size);
  const double if_negative = search.toughest({-1}, grains.size);
  std::vector<Tails> chances;
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    check_in();
    const PerLoad terms = grains.terms(grain);
    if (crack.loads.empty() && grains.length(grain) == grains.size) {
      chances.push_back(law.tails(std::abs(terms[0]) * (terms[0] < 0 ? if_negative : if_positive)));
    } else {
      chances.push_back(law.tails(search.toughest(terms, grains.length(grain))));
    }
  }
  return chances;
}

std::vector<double> crossable_starts(const Grains& grains, std::span<const Tails> chances) {
  std::vector<double> weights(grains.edges.size());
  double all_later = 1;
  for (std::size_t edge = weights.size(); edge-- > 0;) {
    all_later *= edge < chances.size() ? chances[edge].below : 1;
    weights[edge] = grains.start_chance(edge) * all_later;
  }
  return weights;
}

} // namespace fissura
