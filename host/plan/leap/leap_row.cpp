#include "leap_row.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "fissura/base/progress.hpp"

namespace fissura {
namespace {

/// Blocks `first` to `end - 1`, with an even hazard of so many cells; none if they are certain.
struct Stretch {
  std::size_t first = 0, end = 0;
  double cells = 0;
};

/// In nats for each grain. Candidates among Poisson grains are a thinned Poisson process.
double candidate_hazard(double tail, bool poisson) { return poisson ? tail : -std::log1p(-tail); }

double cell_hazard(const std::vector<BlockAtLevel>& blocks, bool poisson) {
  double total = 0;
  for (const BlockAtLevel& block : blocks) {
    total += block.tail > certain_tail ? 0 : candidate_hazard(block.tail, poisson) * block.count;
  }
  const double most_cells = 2.0 * static_cast<double>(blocks.size());
  return std::exp2(std::ceil(std::log2(std::max(total / most_cells, 1.0 / 16))));
}

/// By dynamic programming: the best way to each block ends with some stretch.
std::vector<Stretch> join_blocks(const std::vector<BlockAtLevel>& blocks, bool poisson,
                                 double cell) {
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
    for (std::size_t first = end; first-- > 0 && blocks[first].tail <= certain_tail;) {
      rate = std::max(rate, rates[first]);
      grains += blocks[first].count;
      const double cells = std::floor(rate * grains) + 1;
      if (cost[first] + cells <= cost[end]) {
        cost[end] = cost[first] + cells;
        // Poisson grains cannot have more candidates than boundaries.
        last[end] = {first, end, poisson && cells * cell > 0.95 * grains ? 0 : cells};
      }
    }
  }
  std::vector<Stretch> stretches;
  for (std::size_t end = blocks.size(); end > 0; end = last[end].first) {
    stretches.push_back(last[end]);
  }
  std::ranges::reverse(stretches);
  return stretches;
}

} // namespace

void append_leap_row(const std::vector<BlockAtLevel>& blocks, bool poisson, LeapTables& tables) {
  const double cell = cell_hazard(blocks, poisson);
  const auto cells_per_bit = static_cast<float>(std::numbers::ln2 / cell);
  const auto next_cell = [&] { return static_cast<std::int32_t>(tables.cells.size()); };
  const std::size_t row = tables.blocks.size();
  std::size_t unbounded = row; // The first block that has no last cell yet.
  const auto stop_leaps_here = [&] {
    for (; unbounded < tables.blocks.size(); ++unbounded) {
      LeapBlock& block = tables.blocks[unbounded];
      block.last_cell = std::max(next_cell() - 1, block.next_cell);
    }
  };

  double mean_before = 0;
  for (const Stretch& stretch : join_blocks(blocks, poisson, cell)) {
    const std::int32_t first = blocks[stretch.first].first;
    const std::int32_t end = blocks[stretch.end - 1].first + blocks[stretch.end - 1].count;
    const bool certain = stretch.cells == 0;
    const double cells_per_grain = certain ? 1e12 : stretch.cells / (end - first);
    if (certain) { // Among Poisson grains, the next boundary lies an exponential length beyond.
      tables.cells.push_back({first, 0, poisson ? static_cast<float>(cell) : 0, 1});
    }
    const double hazard = cells_per_grain * cell;
    const auto tail = static_cast<float>(poisson ? hazard : -std::expm1(-hazard));
    for (std::int32_t index = 0; index < static_cast<std::int32_t>(stretch.cells); ++index) {
      const double start = index / cells_per_grain;
      tables.cells.push_back({first + static_cast<std::int32_t>(start),
                              static_cast<float>(start - std::floor(start)),
                              static_cast<float>(1 / cells_per_grain), tail});
    }
    for (std::size_t index = stretch.first; index < stretch.end; ++index) {
      const BlockAtLevel& block = blocks[index];
      tables.blocks.push_back({next_cell(), 0, end, static_cast<float>(cells_per_grain),
                               static_cast<float>(mean_before),
                               static_cast<float>(block.mean / block.count), cells_per_bit,
                               static_cast<float>(block.ratio)});
      mean_before += block.mean;
    }
    if (certain) {
      stop_leaps_here();
    }
  }

  // Beyond the last grain lies failure.
  const std::int32_t grains = blocks.back().first + blocks.back().count;
  tables.blocks.resize(
      row + static_cast<std::size_t>(tables.layout.blocks),
      {next_cell(), 0, grains, 0, static_cast<float>(mean_before), 0, cells_per_bit, 1});
  tables.cells.push_back({grains, 0, 0, 1});
  stop_leaps_here();
}

} // namespace fissura
