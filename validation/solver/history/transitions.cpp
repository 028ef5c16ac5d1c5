#include "transitions.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {

/// Integrates over one cell for one entry node. A node's share of the exit has a corner wherever
/// the exit passes a node, and can jump where it passes to another stage. So the cell is halved
/// until each part is smooth or too small to matter, and Simpson's rule is used on the parts. The
/// limits that end the halving are chosen, not derived.
class Transitions::Builder {
public:
  struct Exit {
    double ratio;
    Moment moment;
    ChainGrid::Blend blend;
  };

  Builder(const ChainGrid& grid, const Crossing& crossing)
      : grid_(grid), crossing_(crossing), sums_(grid.nodes().size()) {}

  void start_at(const Moment& start) { start_ = start; }

  [[nodiscard]] Exit exit_for(double ratio) const {
    const Moment moment = crossing_.exit(start_, ratio);
    return {ratio, moment, grid_.blend(moment)};
  }

  [[nodiscard]] bool is_never(const Exit& exit) const {
    return exit.blend.nodes[0] == sums_.size();
  }

  void add_cell(std::uint32_t cell, const Exit& low, const Exit& high,
                std::vector<Entry>& entries) {
    low_ = low.ratio;
    width_ = high.ratio - low.ratio;
    add_part(low, high, 0);
    for (const std::size_t node : touched_) {
      entries.push_back(
          {cell, static_cast<std::uint32_t>(node), sums_[node].mass, sums_[node].slope});
      sums_[node] = {};
    }
    touched_.clear();
  }

private:
  /// Far into a cycle the phase changes too fast to follow, and no longer matters.
  [[nodiscard]] bool is_far(const Exit& exit) const {
    if (!exit.blend.between_repeats) {
      return false;
    }
    constexpr std::int64_t repeats_followed = 2;
    if (exit.moment.block != start_.block) { // The tip entered the grain before the cycle began.
      return exit.moment.repeat >= repeats_followed;
    }
    return exit.moment.repeat > start_.repeat + repeats_followed;
  }

  static bool in_one_stage(const Exit& low, const Exit& high) {
    const Moment& from = low.moment;
    const Moment& to = high.moment;
    return from.block == to.block && from.repeat == to.repeat && from.stage == to.stage;
  }

  static bool between_same_nodes(const Exit& low, const Exit& high) {
    return in_one_stage(low, high) && low.blend.nodes[0] == high.blend.nodes[0];
  }

  /// Whether only one corner or jump is likely to lie between them.
  static bool straddle_a_node(const Exit& low, const Exit& high) {
    constexpr double neighbours = 2; // Where stages meet, each has a node.
    const auto apart =
        static_cast<double>(high.blend.nodes[0]) - static_cast<double>(low.blend.nodes[0]);
    return !between_same_nodes(low, high) && std::abs(apart) <= neighbours;
  }

  /// Whether exits between the same nodes are nearly linear in the ratio, or hardly move.
  static bool is_straight(const Exit& low, const Exit& middle, const Exit& high) {
    constexpr double most_bend = 0.15; // Of the middle from the chord, over the span.
    constexpr double negligible_share = 1e-4;
    const double span = high.moment.offset - low.moment.offset;
    return std::abs(middle.moment.offset - low.moment.offset - span / 2) <= most_bend * span ||
           std::abs(high.blend.shares[0] - low.blend.shares[0]) < negligible_share;
  }

  /// Whether a part lies far into a cycle, and either between the same two repeats that have nodes
  /// or within a sliver of the cell.
  [[nodiscard]] bool is_lost_in_cycle(const Exit& low, const Exit& high) const {
    if (low.moment.block != high.moment.block || !is_far(low)) {
      return false;
    }
    constexpr double sliver = 1e-3;
    const std::vector<Moment>& nodes = grid_.nodes();
    return (is_far(high) &&
            nodes[low.blend.nodes[0]].repeat == nodes[high.blend.nodes[0]].repeat) ||
           high.ratio - low.ratio < sliver * width_;
  }

  [[nodiscard]] bool is_resolved(const Exit& low, const Exit& middle, const Exit& high,
                                 int close) const {
    // The error from a corner falls as the square of the width, and that from a jump as the width.
    constexpr int halvings_at_corner = 2;
    constexpr int halvings_at_jump = 14;
    constexpr double rounding = 1e-14; // Some tens of a double's last place.
    return is_lost_in_cycle(low, high) ||
           (between_same_nodes(low, high) && is_straight(low, middle, high)) ||
           close > (in_one_stage(low, high) ? halvings_at_corner : halvings_at_jump) ||
           high.ratio - low.ratio < rounding * high.ratio;
  }

  /// `close` counts the halvings since the two exits came to be on either side of one node.
  void add_part(const Exit& low, const Exit& high, int close) {
    if (is_never(low)) { // Nor does any tougher grain let the tip out.
      return;
    }
    const Exit middle = exit_for((low.ratio + high.ratio) / 2);
    close = straddle_a_node(low, high) ? close + 1 : 0;
    if (!is_resolved(low, middle, high, close)) {
      add_part(low, middle, close);
      add_part(middle, high, close);
      return;
    }
    const double weight = (high.ratio - low.ratio) / width_ / 6; // Simpson's rule.
    deposit(low, weight);
    deposit(middle, 4 * weight);
    deposit(high, weight);
  }

  void deposit(const Exit& exit, double weight) {
    for (std::size_t corner = 0; corner < exit.blend.nodes.size(); ++corner) {
      if (const double share = weight * exit.blend.shares[corner]; share > 0) {
        RatioCell& sum = sums_[exit.blend.nodes[corner]];
        if (sum.mass == 0) {
          touched_.push_back(exit.blend.nodes[corner]);
        }
        sum.mass += share;
        sum.slope += share * (2 * (exit.ratio - low_) / width_ - 1);
      }
    }
  }

  const ChainGrid& grid_;
  const Crossing& crossing_;
  Moment start_;
  double low_ = 0, width_ = 1;
  std::vector<RatioCell> sums_; ///< By node.
  std::vector<std::size_t> touched_;
};

Transitions::Transitions(const ChainGrid& grid, const Crossing& crossing,
                         std::span<const double> limits) {
  Builder builder(grid, crossing);
  for (std::size_t node = 0; node < grid.nodes().size(); ++node) {
    builder.start_at(grid.nodes()[node]);
    entries_.push_back({0, static_cast<std::uint32_t>(node), 1, 0}); // Cell 0 takes no time.
    Builder::Exit low = builder.exit_for(limits[0]);
    for (std::uint32_t cell = 1; cell < limits.size() && !builder.is_never(low); ++cell) {
      const Builder::Exit high = builder.exit_for(limits[cell]);
      builder.add_cell(cell, low, high, entries_);
      low = high;
    }
    ends_.push_back(entries_.size());
  }
}

void Transitions::apply(std::span<const RatioCell> cells, std::span<const double> before,
                        std::span<double> after, double share) const {
  for (std::size_t node = 0; node < ends_.size(); ++node) {
    const double entering = share * before[node];
    for (std::size_t at = node == 0 ? 0 : ends_[node - 1]; at < ends_[node] && entering > 0; ++at) {
      const Entry& entry = entries_[at];
      const RatioCell& cell = cells[entry.cell];
      after[entry.node] += entering * (entry.by_mass * cell.mass + entry.by_slope * cell.slope);
    }
  }
}

} // namespace fissura
