#include "ramp_level.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "fissura/physics/tables.hpp"
#include "leap_row.hpp"
#include "sampled_grains.hpp"

namespace fissura {
namespace {

/// Where the K of a grain lies on the ladder, at its least and greatest in the part.
struct RampedGrain {
  double low_place, high_place;
  double steepness; ///< The change of K over the whole ramp, over K; at least 1.
};

std::vector<RampedGrain> some_grains(const Grains& grains, const LeapLadder& ladder,
                                     const RampPart& part) {
  std::vector<RampedGrain> some;
  for (const std::size_t grain : sample_of(grains)) {
    const double from = grains.k_under_each(grain, part.factors.from);
    const double to = grains.k_under_each(grain, part.factors.to);
    const auto [low, high] = std::minmax(from, to);
    const double change = high > 0 ? part.parts * (high - low) / high : 0;
    some.push_back({ladder.place(low), ladder.place(high), std::max(change, 1.0)});
  }
  return some;
}

} // namespace

int ramp_level(const Grains& grains, const LeapLadder& ladder, const RampPart& part) {
  const std::vector<RampedGrain> some = some_grains(grains, ladder, part);
  const double each_stands_for =
      static_cast<double>(grains.count()) / static_cast<double>(some.size());
  for (int level = ladder.top_level(); level > 0; --level) {
    double total = 0; // Of the means, and of their errors, in units of τ.
    double error = 0;
    for (const RampedGrain& grain : some) {
      if (ladder.tail_bound(level, grain.low_place) <= certain_tail) {
        const double at_low = ladder.mean(level, grain.low_place);
        const double at_high = ladder.mean(level, grain.high_place);
        total += each_stands_for * std::max(at_low, at_high);
        error += each_stands_for * grain.steepness * std::abs(at_low - at_high) / 2;
      }
    }
    // No leap may come near the next observation, or the end of the ramp.
    constexpr double share_of_margin = 0.25;
    const double tau = ladder.tau(level) / part.ramp_duration;
    if (std::max(total, 1.0) * tau <= share_of_margin * ramp_margin &&
        error * tau <= ramp_clock_error) {
      return level;
    }
  }
  return 0;
}

} // namespace fissura
