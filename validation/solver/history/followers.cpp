#include "followers.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/base/progress.hpp"
#include "load_spectrum.hpp"

namespace fissura {
namespace {

/// How many grains are tougher than a share of the toughest that could be crossed in their place,
/// given that all can be crossed. It is judged from a few.
double count_tougher(const SteadyProblem& problem, const GrainMixes& mixes, double share) {
  constexpr std::size_t most_asked = 32;
  const std::size_t live = mixes.live().size();
  const std::size_t asked = std::min(live, most_asked);
  double sum = 0;
  for (std::size_t turn = 0; turn < asked; ++turn) {
    const double toughest = mixes.toughest((2 * turn + 1) * live / (2 * asked));
    if (const Tails crossed = problem.tails(toughest); crossed.below > 0) {
      sum += chance_between(problem.tails(share * toughest), crossed) / crossed.below;
    }
  }
  return sum * static_cast<double>(live) / static_cast<double>(asked);
}

double share_with_count(const SteadyProblem& problem, const GrainMixes& mixes, double count) {
  constexpr int halvings = 16;
  constexpr double least_share = 1e-9;
  double low = least_share;
  double high = 1;
  for (int halving = 0; halving < halvings; ++halving) {
    const double middle = std::sqrt(low * high);
    (count_tougher(problem, mixes, middle) >= count ? low : high) = middle;
  }
  return high;
}

} // namespace

Followers::Followers(const SteadyProblem& problem, const TimedGrowth& timed,
                     const GrainMixes& mixes)
    : timed_(timed), length_(problem.grains.size) {
  std::size_t weakest_loaded = 0;
  for (std::size_t place = 1; place < mixes.live().size(); ++place) {
    if (mixes.toughest(place) < mixes.toughest(weakest_loaded)) {
      weakest_loaded = place;
    }
  }
  terms_ = mixes.terms(weakest_loaded);
  // Each class has twice as many grains as all tougher ones.
  constexpr double first_count = 0.1;
  constexpr double growth = 3;
  const auto grains = static_cast<double>(mixes.live().size());
  for (double tougher = 0; tougher < grains;) {
    const double up_to = std::min(std::max(growth * tougher, first_count), grains);
    const double share = share_with_count(problem, mixes, (tougher + up_to) / 2);
    classes_.push_back({share * mixes.toughest(weakest_loaded), up_to - tougher});
    tougher = up_to;
  }
}

double Followers::time_saved(std::span<const TimePiece> pieces) const {
  const Timeline& timeline = timed_.timeline;
  return time_saved(pieces, 0, timeline.tested) +
         time_saved(pieces, timeline.tested, timeline.blocks.size());
}

/// In the blocks from one up to another, which have a clock of their own.
double Followers::time_saved(std::span<const TimePiece> pieces, std::size_t first,
                             std::size_t end) const {
  const std::span blocks(timed_.timeline.blocks);
  constexpr int bins_per_octave = 4;
  const double slowest =
      LoadSpectrum(timed_, blocks.subspan(first, end - first), terms_, {bins_per_octave})
          .crossed_times(length_, 1);
  double whole_clock = 0;
  double saved = 0;
  double needed = 0;
  for (const TimePiece& piece : pieces) {
    if (piece.first < first || piece.end > end || slowest == 0) {
      continue;
    }
    check_in();
    double clock = 0;
    std::vector<double> crossings(classes_.size(), 0.0);
    std::vector<double> cost = crossings;
    for (const Timeline::Block& block : blocks.subspan(piece.first, piece.end - piece.first)) {
      const auto repeats = static_cast<double>(block.repeats);
      for (const Timeline::Stage& stage : block.stages) {
        const auto share = [&](double toughness) {
          return timed_.share(stage.duration, stage.load.k(terms_), length_, toughness);
        };
        const double tick = std::isinf(stage.duration) ? 0 : std::min(share(slowest), 1.0);
        clock += repeats * tick;
        for (std::size_t own = 0; own < classes_.size(); ++own) {
          const double crossed = share(classes_[own].toughness);
          crossings[own] += repeats * crossed;
          cost[own] += repeats * tick * tick / std::max(crossed, 1.0);
        }
      }
    }
    whole_clock += clock;
    for (std::size_t own = 0; own < classes_.size(); ++own) {
      const double in_blend = clock * clock / std::max(crossings[own], 1.0);
      saved += classes_[own].count * std::max(cost[own] - in_blend, 0.0);
      needed += classes_[own].count * std::max(cost[own], in_blend);
    }
  }
  return saved > 0 ? saved / std::max(needed, whole_clock * whole_clock) : 0;
}

} // namespace fissura
