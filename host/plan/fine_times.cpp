#include "fine_times.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "fissura/model/load_history.hpp"
#include "fissura/physics/tally_rules.hpp"

namespace fissura {
namespace {

double fine_limit(std::int32_t bin) { return std::bit_cast<float>(bin << FineGrid::shift); }

std::int32_t fine_bin_of(double time) {
  const std::int32_t bin = FineGrid::bin(std::bit_cast<std::int32_t>(static_cast<float>(time)));
  return fine_limit(bin) < time ? bin + 1 : bin;
}

} // namespace

std::vector<double> time_marks(const Scenario& scenario) {
  std::vector<double> marks;
  const LoadHistory history(scenario);
  for (const LoadHistory::Block& block : history.blocks()) {
    const auto starts = std::span(history.starts()).subspan(block.first, block.size);
    marks.insert(marks.end(), starts.begin(), block.is_cycle() ? starts.begin() + 1 : starts.end());
  }
  marks.insert(marks.end(), scenario.times.begin() + 1, scenario.times.end() - 1);
  std::ranges::sort(marks);
  return marks;
}

TimeRanges ranges_from_cells(const std::vector<double>& marks,
                             std::span<const std::uint64_t> cells) {
  TimeRanges ranges;
  std::size_t passed = 1;
  const auto next_mark = [&] {
    if (passed < marks.size()) {
      return marks[passed];
    }
    return infinity;
  };
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    if (cells[cell] == 0) {
      continue;
    }
    const auto bin = [&] { return static_cast<std::int32_t>(cell - passed); };
    while (passed < marks.size() && bin() > fine_bin_of(next_mark())) {
      ++passed;
    }
    // Rounding can leave a time on the wrong side of a mark, and then it counts as at the mark.
    const double low = std::clamp(fine_limit(bin() - 1), marks[passed - 1], next_mark());
    ranges.push_back({low, std::clamp(fine_limit(bin()), low, next_mark()), cells[cell]});
  }
  TimeRanges joined;
  add_ranges(joined, ranges);
  return joined;
}

void add_ranges(TimeRanges& total, const TimeRanges& more) {
  const auto limits = [](const TimeRange& range) { return std::pair(range.low, range.high); };
  TimeRanges all(total.size() + more.size());
  std::ranges::merge(total, more, all.begin(), {}, limits, limits);
  total.clear();
  for (const TimeRange& range : all) {
    if (!total.empty() && limits(total.back()) == limits(range)) {
      total.back().count += range.count;
    } else {
      total.push_back(range);
    }
  }
}

} // namespace fissura
