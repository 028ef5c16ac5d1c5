#include "transitions.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {

/// Integrates over one cell for one entry node, halving until the exits are resolved.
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
    return exit.blend.between_repeats &&
           (exit.moment.block != start_.block ? exit.moment.repeat > 1
                                              : exit.moment.repeat > start_.repeat + 2);
  }

  /// `close` counts the halvings since the two exits came to be on either side of one node.
  void add_part(const Exit& low, const Exit& high, int close) {
    if (is_never(low)) {
      return;
    }
    const Exit middle = exit_for((low.ratio + high.ratio) / 2);
    const Moment& from = low.moment;
    const Moment& to = high.moment;
    const bool same_stage =
        from.block == to.block && from.repeat == to.repeat && from.stage == to.stage;
    const bool far =
        from.block == to.block && is_far(low) && is_far(high) &&
        grid_.nodes()[low.blend.nodes[0]].repeat == grid_.nodes()[high.blend.nodes[0]].repeat;
    const bool same_cell = same_stage && low.blend.nodes[0] == high.blend.nodes[0];
    const double span = to.offset - from.offset;
    const bool straight = std::abs(middle.moment.offset - from.offset - span / 2) <= 0.15 * span ||
                          std::abs(high.blend.shares[0] - low.blend.shares[0]) < 1e-4;
    const auto apart =
        static_cast<double>(high.blend.nodes[0]) - static_cast<double>(low.blend.nodes[0]);
    close = !same_cell && std::abs(apart) <= 2 ? close + 1 : 0;
    const bool resolved =
        far || (same_cell && straight) || close > (same_stage ? 2 : 14) ||
        high.ratio - low.ratio < 1e-14 * high.ratio ||
        (is_far(low) && high.ratio - low.ratio < 1e-3 * width_ && from.block == to.block);
    if (!resolved) {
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
    for (std::size_t corner = 0; corner < 4; ++corner) {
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
    entries_.push_back({0, static_cast<std::uint32_t>(node), 1, 0});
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
                        std::span<double> after) const {
  for (std::size_t node = 0; node < ends_.size(); ++node) {
    const double entering = before[node];
    for (std::size_t at = node == 0 ? 0 : ends_[node - 1]; at < ends_[node] && entering > 0; ++at) {
      const Entry& entry = entries_[at];
      const RatioCell& cell = cells[entry.cell];
      after[entry.node] += entering * (entry.by_mass * cell.mass + entry.by_slope * cell.slope);
    }
  }
}

} // namespace fissura
