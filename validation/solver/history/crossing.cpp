#include "crossing.hpp"

#include <algorithm>
#include <cmath>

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

} // namespace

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

Crossing::Crossing(const TimedGrowth& timed, double length, const PerLoad& terms)
    : timed_(timed), length_(length), highest_k_(timed.timeline.highest(terms)) {
  for (const Timeline::Block& block : timed.timeline.blocks) {
    firsts_.push_back(stages_.size());
    for (const Timeline::Stage& stage : block.stages) {
      stages_.push_back({stage.duration, stage.load.k(terms)});
    }
  }
}

/// `left` is the share of the grain that is still to be crossed.
inline Crossing::Passage Crossing::pass(const Moment& at, double toughness, double left) const {
  const LoadedStage& stage = stages_[firsts_[at.block] + at.stage];
  const StageLoad::Ends& k = stage.k;
  const double room = stage.duration - at.offset;
  if (k.from == k.to || !timed_.ramps) {
    const double whole = timed_.growth.crossing_time(length_, k.from, toughness);
    if (std::isinf(whole)) {
      return {false, infinity, 0};
    }
    return {left * whole <= room, left * whole, room / whole};
  }
  const double now = std::lerp(k.from, k.to, at.offset / stage.duration) / toughness;
  const double crossed = timed_.ramps->distance(now, k.to / toughness, room) / length_;
  if (crossed == 0 || crossed < left) {
    return {false, infinity, crossed};
  }
  const double rate = (k.to - k.from) / toughness / stage.duration;
  return {true, timed_.ramps->time_to_grow(left * length_, now, rate), crossed};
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

double Crossing::toughest() const {
  const Timeline& timeline = timed_.timeline;
  double low = highest_k_;
  double high = low / timed_.growth.arrest_ratio();
  const int halvings = ratio_halvings(timeline, timed_.growth);
  for (int halving = 0; halving < halvings && low > 0; ++halving) {
    const double middle = std::sqrt(low * high);
    (exit({}, middle).block < timeline.blocks.size() ? low : high) = middle;
  }
  return high;
}

} // namespace fissura
