#pragma once

#include <array>
#include <vector>

#include "timeline.hpp"

namespace fissura {

/// A moment of a timeline. One whose block is past the last never comes.
struct Moment {
  std::size_t block = 0;
  std::int64_t repeat = 0;
  std::size_t stage = 0;
  double offset = 0;
};

/// How a tip that stands in a grain gets on, given the grain's toughness over its K.
class Crossing {
public:
  Crossing(const Timeline& timeline, const Growth& growth, double length);

  /// When it leaves a grain that it entered at `start`: each stage crosses the share of the grain
  /// that its duration is of the crossing time under its load, until the shares add up to 1.
  [[nodiscard]] Moment exit(Moment start, double ratio) const;

private:
  const Timeline& timeline_;
  const Growth& growth_;
  double length_;
};

/// Nodes in time. Every stage has its own, at both ends too, and they close in on its end, since
/// what a tip can still do there depends on the logarithm of the time that is left. Of a cycle,
/// only some repeats have nodes, and those close in on the last. Where the nodes lie is chosen, not
/// derived; it changes the error, but not the limit as `level` grows.
class ChainGrid {
public:
  /// The number of nodes is proportional to `level`.
  ChainGrid(const Timeline& timeline, const Growth& growth, double length, int level);

  [[nodiscard]] const std::vector<Moment>& nodes() const { return nodes_; }

  /// A moment as a mean of nodes: two neighbours in a stage, in each of two repeats. All shares are
  /// 0 for one that never comes, and its nodes are one past the last.
  struct Blend {
    std::array<std::size_t, 4> nodes{};
    std::array<double, 4> shares{};
    bool between_repeats = false;
  };
  [[nodiscard]] Blend blend(const Moment& moment) const;

private:
  struct BlockNodes {
    std::size_t first = 0, per_repeat = 0;
    std::vector<std::int64_t> repeats;
    std::vector<std::vector<double>> offsets; ///< By stage.
    std::vector<std::size_t> stage_starts;
  };

  std::vector<BlockNodes> blocks_;
  std::vector<Moment> nodes_;
};

} // namespace fissura
