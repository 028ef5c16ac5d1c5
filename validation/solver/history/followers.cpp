#include "followers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fissura/base/progress.hpp"
#include "load_spectrum.hpp"

namespace fissura {
namespace {

/// How many grains are tougher than a share of the toughest that could be crossed in their place,
/// given that all can be crossed. It is judged from a few.
double count_tougher(const Chain& chain, double share) {
  constexpr std::size_t most_asked = 32;
  const std::size_t live = chain.mixes.live().size();
  const std::size_t asked = std::min(live, most_asked);
  double sum = 0;
  for (std::size_t turn = 0; turn < asked; ++turn) {
    const double toughest = chain.mixes.toughest((2 * turn + 1) * live / (2 * asked));
    if (const Tails crossed = chain.problem.tails(toughest); crossed.below > 0) {
      sum += chance_between(chain.problem.tails(share * toughest), crossed) / crossed.below;
    }
  }
  return sum * static_cast<double>(live) / static_cast<double>(asked);
}

double share_with_count(const Chain& chain, double count) {
  constexpr int halvings = 16;
  constexpr double least_share = 1e-9;
  double low = least_share;
  double high = 1;
  for (int halving = 0; halving < halvings; ++halving) {
    const double middle = std::sqrt(low * high);
    (count_tougher(chain, middle) >= count ? low : high) = middle;
  }
  return high;
}

/// The grain under the least load, which stands for all.
std::size_t least_loaded(const GrainMixes& mixes) {
  std::size_t found = 0;
  for (std::size_t place = 1; place < mixes.live().size(); ++place) {
    found = mixes.toughest(place) < mixes.toughest(found) ? place : found;
  }
  return found;
}

/// So many grains, of about this toughness.
struct GrainClass {
  double toughness, count;
};

/// Each has about as many grains as all tougher ones. Those that `highest_k` breaks at once, which
/// gain most, begin classes of their own.
std::vector<GrainClass> classes_of(const Chain& chain, double toughest, double highest_k) {
  constexpr double first_count = 0.25;
  const auto grains = static_cast<double>(chain.mixes.live().size());
  const double unbroken = count_tougher(chain, std::min(highest_k / toughest, 1.0));
  std::vector<double> limits{0, unbroken, (unbroken + grains) / 2, grains};
  for (int doubling = 0; std::ldexp(first_count, doubling) < grains; ++doubling) {
    limits.push_back(std::ldexp(first_count, doubling));
  }
  std::ranges::sort(limits);
  std::vector<GrainClass> classes;
  for (std::size_t limit = 1; limit < limits.size(); ++limit) {
    const double share = share_with_count(chain, (limits[limit - 1] + limits[limit]) / 2);
    classes.push_back({share * toughest, limits[limit] - limits[limit - 1]});
  }
  return classes;
}

/// Stages that come again and again, with what each adds to the slowest grain's clock.
struct Round {
  std::vector<Timeline::Stage> stages;
  double repeats = 1;
  std::vector<double> ticks{};
  double clock = 0; ///< Of one repeat.
};

/// Each cycle of a piece, and its single stages as one more.
std::vector<Round> rounds_of(std::span<const Timeline::Block> blocks) {
  std::vector<Round> rounds(1);
  for (const Timeline::Block& block : blocks) {
    if (block.repeats > 1) {
      rounds.push_back({block.stages, static_cast<double>(block.repeats)});
    } else {
      rounds[0].stages.push_back(block.stages[0]);
    }
  }
  return rounds;
}

/// How far the clock runs while a grain is crossed, on average over when it is entered. Each stage
/// is taken to end the crossing at a steady rate, which is its share of the grain. In a blend this
/// comes to the clock over the sum of the shares.
double mean_wait(const Round& round, std::span<const double> shares) {
  // From the start of a stage, the wait is `own + lasts W`, where W is that from the round's end.
  double own = 0;
  double lasts = 1;
  double sum_of_own = 0;
  double sum_of_lasts = 0;
  for (std::size_t stage = shares.size(); stage-- > 0;) {
    constexpr double least_share = 1e-7; // Less would be lost in rounding.
    const double share = std::max(shares[stage], least_share);
    const double tick = round.ticks[stage];
    const double ends = -std::expm1(-share);
    const double mean_lasts = ends / share;
    sum_of_own += tick * (tick * (1 - mean_lasts) / share + mean_lasts * own);
    sum_of_lasts += tick * mean_lasts * lasts;
    own = tick * mean_lasts + (1 - ends) * own;
    lasts *= 1 - ends;
  }
  return (sum_of_own + sum_of_lasts * own / (1 - lasts)) / round.clock;
}

/// In blends that share a clock.
double time_saved_in(const Chain& chain, std::span<const TimePiece> blends) {
  const TimedGrowth& timed = chain.timed;
  const auto blocks_of = [&](const TimePiece& piece) {
    return std::span(timed.timeline.blocks).subspan(piece.first, piece.end - piece.first);
  };
  std::vector<Timeline::Block> blended;
  for (const TimePiece& piece : blends) {
    std::ranges::copy(blocks_of(piece), std::back_inserter(blended));
  }
  const std::size_t grain = least_loaded(chain.mixes);
  const PerLoad terms = chain.mixes.terms(grain);
  const double length = chain.problem.grains.size;
  constexpr int bins_per_octave = 4;
  const LoadSpectrum spectrum(timed, blended, terms, {bins_per_octave});
  if (spectrum.highest() == 0) {
    return 0;
  }
  // Peaks that break it at once would hide what the other stages do.
  constexpr double just_above = 1 + 1e-9;
  const double slowest =
      std::max(spectrum.crossed_times(length, 1), just_above * spectrum.highest());
  const std::vector<GrainClass> classes =
      classes_of(chain, chain.mixes.toughest(grain), spectrum.highest());

  double whole_clock = 0;
  double saved = 0;
  for (const TimePiece& piece : blends) {
    const auto shares_of = [&](const Round& round, double toughness) {
      check_in();
      std::vector<double> shares;
      for (const Timeline::Stage& stage : round.stages) {
        shares.push_back(timed.share(stage.duration, stage.load.k(terms), length, toughness));
      }
      return shares;
    };
    std::vector<Round> rounds = rounds_of(blocks_of(piece));
    double clock = 0;
    for (Round& round : rounds) {
      for (const double share : shares_of(round, slowest)) {
        round.clock += round.ticks.emplace_back(std::min(share, 1.0));
      }
      clock += round.repeats * round.clock;
    }
    whole_clock += clock;
    // No grain holds the tip for more than the whole piece.
    for (const GrainClass& own : classes) {
      double crossings = 0;
      double cost = 0;
      for (const Round& round : rounds) {
        const std::vector<double> shares = shares_of(round, own.toughness);
        crossings += round.repeats * std::reduce(shares.begin(), shares.end());
        if (round.clock > 0) {
          cost += round.repeats * round.clock * std::min(mean_wait(round, shares), clock);
        }
      }
      saved += own.count * std::max(cost - clock * clock / std::max(crossings, 1.0), 0.0);
    }
  }
  return saved > 0 ? saved / (whole_clock * whole_clock) : 0;
}

} // namespace

double time_saved_by_blending(const Chain& chain, std::span<const TimePiece> pieces) {
  const Timeline& timeline = chain.timed.timeline;
  std::vector<TimePiece> in_test;
  std::vector<TimePiece> after_test;
  for (const TimePiece& piece : pieces) {
    if (only_stage(timeline, piece) == nullptr) {
      (piece.first < timeline.tested ? in_test : after_test).push_back(piece);
    }
  }
  return time_saved_in(chain, in_test) + time_saved_in(chain, after_test);
}

} // namespace fissura
