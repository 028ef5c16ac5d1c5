#include "crossing.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {

TimedGrowth::TimedGrowth(const Timeline& history, const Growth& law)
    : timeline(history), growth(law) {
  if (history.has_ramps()) {
    ramps.emplace(law);
  }
}

double TimedGrowth::share(double duration, const StageLoad::Ends& k, double length,
                          double toughness) const {
  if (toughness <= k.highest()) {
    return infinity;
  }
  if (std::isinf(duration)) { // A crossing time may overflow, and yet be finite.
    return toughness <= k.from * growth.crossable_ratio(length, infinity) ? infinity : 0;
  }
  if (duration == 0) {
    return 0;
  }
  if (k.from == k.to || !ramps) {
    return duration / growth.crossing_time(length, k.from, toughness);
  }
  return ramps->distance(k.from / toughness, k.to / toughness, duration) / length;
}

double TimedGrowth::time_in_ramp(double distance, double k, double rate, double toughness) const {
  return ramps ? ramps->time_to_grow(distance, k / toughness, rate / toughness) : infinity;
}

/// `left` is the share of the grain that is still to be crossed.
Crossing::Passage Crossing::pass(const Moment& at, double toughness, double left) const {
  const Timeline::Stage& stage = timed_.timeline.blocks[at.block].stages[at.stage];
  const StageLoad::Ends k = stage.load.k(terms_);
  const double room = stage.duration - at.offset;
  const bool is_level = k.from == k.to;
  const double now = is_level ? k.from : std::lerp(k.from, k.to, at.offset / stage.duration);
  const double crossed = timed_.share(room, {now, k.to}, length_, toughness);
  if (crossed == 0 || crossed < left) {
    return {false, infinity, crossed};
  }
  if (std::isinf(room)) { // All its moments have the same future.
    return {true, 0, crossed};
  }
  if (is_level) {
    return {true, room * left / crossed, crossed};
  }
  const double rate = (k.to - k.from) / stage.duration;
  return {true, timed_.time_in_ramp(left * length_, now, rate, toughness), crossed};
}

Moment Crossing::exit(Moment start, double toughness) const {
  const Timeline& timeline = timed_.timeline;
  double left = 1; // The share of the grain.
  for (Moment& at = start; at.block < timeline.blocks.size(); at = {at.block + 1}) {
    const Timeline::Block& block = timeline.blocks[at.block];
    for (; at.repeat < block.repeats; at = {at.block, at.repeat + 1}) {
      const bool whole_repeat = at.stage == 0 && at.offset == 0;
      double in_repeat = 0;
      for (; at.stage < block.stages.size(); at = {at.block, at.repeat, at.stage + 1}) {
        const Timeline::Stage& stage = block.stages[at.stage];
        const Passage passage = pass(at, toughness, left);
        if (passage.gets_out) {
          at.offset = std::min(at.offset + passage.needed, stage.duration);
          return at;
        }
        left = std::max(left - passage.crossed, 0.0);
        in_repeat += passage.crossed;
      }
      if (whole_repeat) { // The next ones cross as much.
        const auto most = static_cast<double>(block.repeats - at.repeat - 1);
        const double skipped = in_repeat > 0 ? std::min(std::floor(left / in_repeat), most) : most;
        left = std::max(left - skipped * in_repeat, 0.0);
        at.repeat += static_cast<std::int64_t>(skipped);
      }
    }
  }
  return start;
}

} // namespace fissura
