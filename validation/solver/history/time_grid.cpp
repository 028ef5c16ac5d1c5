#include "time_grid.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/base/roots.hpp"

namespace fissura {
namespace {

/// Rising from 0 to `span`, evenly at first and then in equal ratios of what is left, down to about
/// `finest`. Each level has `even` of the first kind. They are evenly spaced in `cells_within`.
/// They also close in on 0, down to about `finest_at_start`.
std::vector<double> graded_places(double span, double finest, double even, int level,
                                  double finest_at_start = infinity) {
  constexpr double cells_per_e_fold = 0.45; // About one for each decade and level.
  const auto cells_within = [&](double left) {
    constexpr double cells_per_e_fold_at_start = 1.5;
    const double near_start = std::log1p(span / finest_at_start) -
                              std::log1p(std::max(span - left, 0.0) / finest_at_start);
    return even * left / span + cells_per_e_fold * std::log1p(left / finest) +
           cells_per_e_fold_at_start * near_start;
  };
  // The search for a node starts far nearer to the end than any lies. It need not be exact.
  constexpr double nearest_over_finest = 1e-4;
  constexpr double tolerance = 1e-9;
  const int count = level * static_cast<int>(std::ceil(cells_within(span)));
  std::vector<double> places{0};
  for (int node = count - 1; node > 0; --node) {
    const double wanted = cells_within(span) * node / count;
    places.push_back(span -
                     find_positive_root([&](double left) { return cells_within(left) - wanted; },
                                        nearest_over_finest * finest, span, tolerance));
  }
  places.push_back(span);
  return places;
}

/// After a fall in load that lasts, later failures come from tips that sat, as it fell, in grains
/// that they would have crossed in a moment: those that the lower load can still cross. The nodes
/// must close in on the end of the stage further than that moment is long. Grids that stop short
/// can agree with each other and all be wrong.
double finest_spacing(const Timeline& timeline, std::size_t block, const Growth& growth,
                      double length, const PerLoad& mix) {
  const Timeline::Stage& own = timeline.blocks[block].stages[0];
  const double own_k = own.load.k(mix).to;
  const bool ends_test = block + 1 == timeline.tested;
  double toughest = 0;
  for (std::size_t later = block + 1; later < timeline.blocks.size(); ++later) {
    for (const Timeline::Stage& stage : timeline.blocks[later].stages) {
      const double time = stage.duration * static_cast<double>(timeline.blocks[later].repeats);
      toughest =
          std::max(toughest, stage.load.k(mix).highest() * growth.crossable_ratio(length, time));
    }
  }
  // If no grain that holds the tip now can be crossed later, there is no such layer.
  const double moment = toughest > own_k ? growth.crossing_time(length, own_k, toughest) : infinity;
  constexpr double share_of_moment = 0.03;
  // Shares of the stage. The least leaves a spacing about five of the digits of a double.
  constexpr double least_share = 1e-11;
  constexpr double usual_share = 0.03;
  constexpr double share_where_read = 3e-3; // The answer is read at the end, or at that of a test.
  const bool is_read = block + 1 == timeline.blocks.size() || ends_test;
  double largest_share = is_read ? share_where_read : usual_share;
  if (is_read && own.load.k(mix).from < own_k) {
    // A rising load frees tips up to its last moment, and they then run on in far less time.
    constexpr double share_where_read_rising = 1e-5;
    largest_share = share_where_read_rising;
  }
  return std::clamp(share_of_moment * moment, least_share * own.duration,
                    largest_share * own.duration);
}

/// The repeats of a block that have nodes, rising from 0.
std::vector<std::int64_t> repeats_with_nodes(const Timeline::Block& block, int level) {
  std::vector<std::int64_t> repeats{0};
  if (block.repeats > 1) {
    constexpr double finest_share = 3e-3; // Of all the repeats; but no finer than one.
    constexpr double even = 2;
    const auto last = static_cast<double>(block.repeats - 1);
    for (const double place :
         graded_places(last, std::max(1.0, finest_share * last), even, level)) {
      repeats.push_back(std::llround(place));
    }
    repeats.erase(std::unique(repeats.begin(), repeats.end()), repeats.end());
  }
  return repeats;
}

/// The largest shares of its highest K by which a stage raises or lowers that of any of these
/// grains.
struct Swing {
  double rise = 0, fall = 0;

  Swing(const StageLoad& load, std::span<const PerLoad> mixes) {
    for (const PerLoad& mix : mixes) {
      const StageLoad::Ends k = load.k(mix);
      if (k.highest() > 0) {
        rise = std::max(rise, std::min((k.to - k.from) / k.highest(), 1.0));
        fall = std::max(fall, std::min((k.from - k.to) / k.highest(), 1.0));
      }
    }
  }
  [[nodiscard]] double largest() const { return std::max(rise, fall); }
};

/// The times of a stage's nodes, from its start.
std::vector<double> node_offsets(const Timeline& timeline, std::size_t block,
                                 const Timeline::Stage& stage, const Growth& growth, double length,
                                 int level, std::span<const PerLoad> mixes) {
  const double duration = stage.duration;
  const Swing swing(stage.load, mixes);
  if (std::isinf(duration) || duration == 0) { // All its moments have the same future.
    return {0.0};
  }
  if (timeline.blocks[block].repeats > 1) {
    // These give one cell a level, the fewest, since every repeat that has nodes has these. The
    // last repeat is written out after the cycle, and so has fine ones.
    constexpr double finest_share = 0.25;
    constexpr double even = 0.25;
    constexpr double even_in_full_swing = 2;
    return graded_places(duration, finest_share * duration,
                         even + even_in_full_swing * swing.largest(), level);
  }
  // The stages share the even cells, so that a long history stays affordable.
  constexpr double even_in_all = 8;
  constexpr double fewest_even = 1;
  constexpr double most_even = 3;
  const double even =
      std::clamp(even_in_all / static_cast<double>(timeline.stages()), fewest_even, most_even);
  double finest = duration;
  for (const PerLoad& mix : mixes) {
    finest = std::min(finest, finest_spacing(timeline, block, growth, length, mix));
  }
  // Under a falling load, most growth comes before K has lost this share of itself.
  constexpr double telling_fall = 0.02;
  constexpr double even_in_full_swing = 6;
  return graded_places(duration, finest, even + even_in_full_swing * swing.largest(), level,
                       swing.fall > 0 ? duration * telling_fall / swing.fall : infinity);
}

} // namespace

ChainGrid::ChainGrid(const Timeline& timeline, const Growth& growth, double length, int level,
                     std::span<const PerLoad> mixes) {
  for (std::size_t index = 0; index < timeline.blocks.size(); ++index) {
    const Timeline::Block& block = timeline.blocks[index];
    BlockNodes& own =
        blocks_.emplace_back(BlockNodes{nodes_.size(), 0, repeats_with_nodes(block, level)});
    for (const Timeline::Stage& stage : block.stages) {
      own.stage_starts.push_back(own.per_repeat);
      own.offsets.push_back(node_offsets(timeline, index, stage, growth, length, level, mixes));
      own.per_repeat += own.offsets.back().size();
    }
    for (const std::int64_t repeat : own.repeats) {
      for (std::size_t stage = 0; stage < block.stages.size(); ++stage) {
        for (const double offset : own.offsets[stage]) {
          nodes_.push_back({index, repeat, stage, offset});
        }
      }
    }
  }
}

ChainGrid::Blend ChainGrid::blend(const Moment& moment) const {
  if (moment.block == blocks_.size()) {
    return {{nodes_.size(), nodes_.size(), nodes_.size(), nodes_.size()}};
  }
  // The lower of two neighbours, and the share that goes to the upper.
  const auto between = [](const auto& places, auto place) {
    if (places.size() == 1) {
      return std::pair<std::size_t, double>(0, 0);
    }
    const auto upper = std::upper_bound(places.begin() + 1, places.end() - 1, place);
    return std::pair(static_cast<std::size_t>(upper - places.begin()) - 1,
                     static_cast<double>(place - *(upper - 1)) /
                         static_cast<double>(*upper - *(upper - 1)));
  };
  const BlockNodes& block = blocks_[moment.block];
  const auto [repeat, later] = between(block.repeats, moment.repeat);
  const auto [cell, upper] = between(block.offsets[moment.stage], moment.offset);
  const std::size_t node =
      block.first + repeat * block.per_repeat + block.stage_starts[moment.stage] + cell;
  return {{node, node + 1, node + block.per_repeat, node + block.per_repeat + 1},
          {(1 - later) * (1 - upper), (1 - later) * upper, later * (1 - upper), later * upper},
          later > 0 && later < 1};
}

} // namespace fissura
