#include "scout_tables.hpp"

#include <algorithm>
#include <cmath>

#include "sampled_grains.hpp"

namespace fissura {
namespace {

// Chosen, not derived. They change the speed, and not the law that is sampled.
constexpr double least_scout_success = 0.9;
constexpr double least_slow_grains_saved = 12;

/// The scout stops where a grain is this likely to be found, so that floats keep the digits of the
/// chance of passing it.
constexpr double most_scout_tail = 0.5;

/// A scout must not pass a grain that arrests the crack, or the tip would count on a time that it
/// never reaches. No draw can tell a chance below this.
bool can_scout(const LeapLadder& ladder, int level, double place) {
  constexpr double unseen_chance = 1e-20;
  const double tail = ladder.tail_floor(level, place);
  return tail <= most_scout_tail && ladder.arrest_bound(place) <= tail + unseen_chance;
}

/// What a scout comes to, on average.
struct Scouted {
  double success = 0;     ///< The chance that it finds a grain that can be crossed.
  double slow_grains = 0; ///< Those that it passes and that do not break at once.
};

/// Goes backwards through a sample of the grains, with the outcome for a scout that starts at each.
Scouted expected_of_scout(const Grains& grains, double factor, const LeapLadder& ladder,
                          int level) {
  const std::vector<std::size_t> sample = sample_of(grains);
  Scouted from_here;
  Scouted mean;
  std::size_t end = grains.count();
  for (std::size_t index = sample.size(); index-- > 0; end = sample[index]) {
    const std::size_t first = sample[index];
    const double place = ladder.place(grains.k_under(first, factor));
    if (!can_scout(ladder, level, place)) {
      from_here = mean = {};
      continue;
    }
    const double tail = std::max(ladder.tail_floor(level, place), 1e-300);
    const double finds = -std::expm1(static_cast<double>(end - first) * std::log1p(-tail));
    const double met = finds / tail;
    const double crossable = std::max(tail - ladder.arrest_bound(place), 0.0);
    from_here = {met * crossable + (1 - finds) * from_here.success,
                 met * ladder.tail_bound(0, place) + (1 - finds) * from_here.slow_grains};
    double starts_here = grains.start_chance(first);
    for (std::size_t edge = first + 1; edge < end && !grains.starts.empty(); ++edge) {
      starts_here += grains.starts[edge];
    }
    mean.success += starts_here * from_here.success;
    mean.slow_grains += starts_here * from_here.slow_grains;
  }
  return mean;
}

/// The highest at which the scout seldom comes back with nothing, or 0 if it would save too little.
int choose_scout_level(const Grains& grains, double factor, const LeapLadder& ladder) {
  for (int level = ladder.top_level(); level > 0; --level) {
    const Scouted scouted = expected_of_scout(grains, factor, ladder, level);
    if (scouted.success >= least_scout_success) {
      return scouted.slow_grains >= least_slow_grains_saved ? level : 0;
    }
  }
  return 0;
}

} // namespace

void add_scout(const Grains& grains, double factor, const LeapLadder& ladder, LeapTables& tables) {
  const int level = choose_scout_level(grains, factor, ladder);
  for (std::size_t grain = 0; grain < grains.count() && level > 0; ++grain) {
    const double place = ladder.place(grains.k_under(grain, factor));
    if (!can_scout(ladder, level, place)) {
      break;
    }
    tables.scout_tails.push_back(static_cast<float>(ladder.tail_floor(level, place)));
  }
  tables.layout.scout_level = level;
  tables.layout.scout_end = static_cast<std::int32_t>(tables.scout_tails.size());
}

/// With a share s of its tail ruled out, a grain takes τ with the chance `(S - s)/(1 - s)`.
std::vector<BlockAtLevel> behind_scout(std::vector<BlockAtLevel> blocks,
                                       const std::vector<float>& scout_tails) {
  for (BlockAtLevel& block : blocks) {
    if (block.first + block.count <= std::ssize(scout_tails) && block.tail <= certain_tail) {
      const auto first = scout_tails.begin() + block.first;
      const double least = *std::min_element(first, first + block.count);
      block.tail = std::max(block.tail - least, 0.0) / (1 - least);
    }
  }
  return blocks;
}

std::vector<LeapGrain> build_leap_grains(const Table<GrainRecord>& grains,
                                         const std::vector<float>& scout_tails) {
  std::vector<LeapGrain> records;
  records.reserve(static_cast<std::size_t>(grains.size));
  for (std::int32_t grain = 0; grain < grains.size; ++grain) {
    records.push_back({grains[grain].k, grains[grain].log_time, 0, 0});
  }
  for (std::size_t grain = 0; grain < scout_tails.size(); ++grain) {
    records[grain].scout_tail = scout_tails[grain];
  }
  return records;
}

} // namespace fissura
