#pragma once

#include <array>
#include <span>
#include <vector>

#include "crossing.hpp"

namespace fissura {

/// Nodes in time. Every stage has its own, at both ends too, and they close in on its end, since
/// what a tip can still do there depends on the logarithm of the time that is left. A ramp has more
/// the more its load changes, and if that falls they close in on its start too. Of a cycle,
/// only some repeats have nodes, and those close in on the last. Where the nodes lie is chosen, not
/// derived; it changes the error, but not the limit as `level` grows.
class ChainGrid {
public:
  /// The number of nodes is proportional to `level`. They suit grains with any of these terms of K.
  ChainGrid(const Timeline& timeline, const Growth& growth, double length, int level,
            std::span<const PerLoad> mixes);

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
