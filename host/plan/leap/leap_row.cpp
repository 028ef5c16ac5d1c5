#include "leap_row.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "fissura/base/progress.hpp"

namespace fissura {
namespace {

// Chosen, not derived. Smaller cells waste fewer candidates, but fill the cache.
constexpr double likely_cells_per_block = 2;
constexpr double unlikely_cells_per_block = 0.5;
constexpr double least_cell_hazard = 1.0 / 8;

/// Blocks `first` to `end - 1`, with an even hazard of so many cells; none if they are certain.
struct Stretch {
  std::size_t first = 0, end = 0;
  double cells = 0;
};

/// In nats for each grain. Candidates among Poisson grains are a thinned Poisson process.
double candidate_hazard(double tail, bool poisson) { return poisson ? tail : -std::log1p(-tail); }

double cell_hazard(std::span<const BlockAtLevel> blocks, bool poisson, double most_cells) {
  double total = 0;
  for (const BlockAtLevel& block : blocks) {
    total += block.tail > certain_tail ? 0 : candidate_hazard(block.tail, poisson) * block.count;
  }
  return std::exp2(std::ceil(std::log2(std::max(total / most_cells, least_cell_hazard))));
}

/// By dynamic programming: the best way to each block ends with some stretch.
std::vector<Stretch> join_blocks(std::span<const BlockAtLevel> blocks, bool poisson, double cell) {
  // A longer stretch could be cut here for one more cell, so it saves at most that, and one for
  // rounding.
  constexpr double most_saved_by_going_on = 2;
  std::vector<double> rates;
  rates.reserve(blocks.size());
  for (const BlockAtLevel& block : blocks) {
    rates.push_back(candidate_hazard(std::min(block.tail, certain_tail), poisson) / cell);
  }
  std::vector<double> cost(blocks.size() + 1, infinity);
  std::vector<Stretch> last(blocks.size() + 1);
  cost[0] = 0;
  for (std::size_t end = 1; end <= blocks.size(); ++end) {
    check_in();
    if (blocks[end - 1].tail > certain_tail) {
      cost[end] = cost[end - 1];
      last[end] = {end - 1, end, 0};
    }
    double rate = 0;
    double grains = 0;
    double best = cost[end];
    for (std::size_t first = end; first-- > 0 && blocks[first].tail <= certain_tail;) {
      rate = std::max(rate, rates[first]);
      grains += blocks[first].count;
      const auto cells = static_cast<double>(static_cast<std::int64_t>(rate * grains) + 1);
      if (cost[first] + cells <= best) {
        best = cost[first] + cells;
        // Poisson grains cannot have more candidates than boundaries.
        last[end] = {first, end, poisson && cells * cell > 0.95 * grains ? 0 : cells};
      } else if (cost[first] + cells > best + most_saved_by_going_on) {
        break;
      }
    }
    cost[end] = best;
  }
  std::vector<Stretch> stretches;
  for (std::size_t end = blocks.size(); end > 0; end = last[end].first) {
    stretches.push_back(last[end]);
  }
  std::ranges::reverse(stretches);
  return stretches;
}

/// Writes one level, a section at a time.
class RowWriter {
public:
  RowWriter(bool poisson, LeapTables& tables)
      : poisson_(poisson), tables_(tables), row_(tables.blocks.size()), unbounded_(row_) {}

  void add_section(std::span<const BlockAtLevel> blocks, double most_cells) {
    cell_ = cell_hazard(blocks, poisson_, most_cells);
    for (const Stretch& stretch : join_blocks(blocks, poisson_, cell_)) {
      add_stretch(blocks.subspan(stretch.first, stretch.end - stretch.first), stretch.cells);
    }
  }

  /// Makes a grain a candidate for every leap that comes so far. Among Poisson grains, the next
  /// boundary lies an exponential length beyond.
  void add_certain_cell(std::int32_t grain) {
    tables_.cells.push_back({grain, 0, poisson_ ? static_cast<float>(cell_) : 0, 1});
  }

  void stop_leaps_here() {
    for (; unbounded_ < tables_.blocks.size(); ++unbounded_) {
      LeapBlock& block = tables_.blocks[unbounded_];
      block.last_cell = std::max(next_cell() - 1, block.next_cell);
    }
  }

  /// Beyond the last grain lies failure.
  void finish(std::int32_t grains) {
    tables_.blocks.resize(
        row_ + static_cast<std::size_t>(tables_.layout.blocks),
        {next_cell(), 0, grains, 0, static_cast<float>(mean_before_), 0, cells_per_bit(), 1});
    tables_.cells.push_back({grains, 0, 0, 1});
    stop_leaps_here();
  }

private:
  void add_stretch(std::span<const BlockAtLevel> blocks, double cells) {
    const std::int32_t first = blocks.front().first;
    const std::int32_t end = blocks.back().first + blocks.back().count;
    const bool certain = cells == 0;
    const double cells_per_grain = certain ? 1e12 : cells / (end - first);
    if (certain) {
      add_certain_cell(first);
    }
    const double hazard = cells_per_grain * cell_;
    const auto tail = static_cast<float>(poisson_ ? hazard : -std::expm1(-hazard));
    for (std::int32_t index = 0; index < static_cast<std::int32_t>(cells); ++index) {
      const double start = index / cells_per_grain;
      tables_.cells.push_back({first + static_cast<std::int32_t>(start),
                               static_cast<float>(start - std::floor(start)),
                               static_cast<float>(1 / cells_per_grain), tail});
    }
    for (const BlockAtLevel& block : blocks) {
      tables_.blocks.push_back({next_cell(), 0, end, static_cast<float>(cells_per_grain),
                                static_cast<float>(mean_before_),
                                static_cast<float>(block.mean / block.count), cells_per_bit(),
                                static_cast<float>(block.ratio)});
      mean_before_ += block.mean;
    }
    if (certain) {
      stop_leaps_here();
    }
  }

  [[nodiscard]] std::int32_t next_cell() const {
    return static_cast<std::int32_t>(tables_.cells.size());
  }
  [[nodiscard]] float cells_per_bit() const {
    return static_cast<float>(std::numbers::ln2 / cell_);
  }

  bool poisson_;
  LeapTables& tables_;
  std::size_t row_;
  std::size_t unbounded_; ///< The first block that has no last cell yet.
  double cell_ = 1;       ///< The hazard of each in this section, in nats.
  double mean_before_ = 0;
};

} // namespace

void append_leap_row(std::span<const BlockAtLevel> blocks, std::size_t likely_blocks, bool poisson,
                     LeapTables& tables) {
  const auto all = static_cast<double>(blocks.size());
  RowWriter row(poisson, tables);
  row.add_section(blocks.first(likely_blocks), likely_cells_per_block * all);
  if (likely_blocks < blocks.size()) {
    // A leap counts cells of one size, so it must stop where that changes.
    row.add_certain_cell(blocks[likely_blocks].first);
    row.stop_leaps_here();
    row.add_section(blocks.subspan(likely_blocks), unlikely_cells_per_block * all);
  }
  row.finish(blocks.back().first + blocks.back().count);
}

} // namespace fissura
