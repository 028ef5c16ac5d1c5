#include <bit>
#include <cmath>
#include <numeric>

#include "plan_tables.hpp"

namespace fissura {
namespace {

/// A column that keeps its own edge with this chance, which is below 1.
StartRecord start_column(long double kept, std::size_t alias) {
  constexpr int word_bits = 31;
  constexpr std::uint64_t word_mask = (std::uint64_t{1} << word_bits) - 1;
  const auto limit = static_cast<std::uint64_t>(std::ldexp(kept, 2 * word_bits));
  return {static_cast<std::int32_t>(limit >> word_bits),
          static_cast<std::int32_t>(limit & word_mask), static_cast<std::int32_t>(alias), 0};
}

} // namespace

// Vose's construction (1991): each column that is short of its share is filled from one that has
// more. A rare edge keeps its own chance untouched, so it loses no digit above 2^-62 of a column.
std::vector<StartRecord> build_starts(std::span<const double> weights) {
  while (weights.size() > 1 && weights.back() == 0) {
    weights = weights.first(weights.size() - 1);
  }
  const std::size_t columns = std::bit_ceil(weights.size());
  const long double total = std::accumulate(weights.begin(), weights.end(), 0.0L);
  std::vector<long double> heights(columns, 0);
  for (std::size_t edge = 0; edge < weights.size() && total > 0; ++edge) {
    heights[edge] = weights[edge] / total * static_cast<long double>(columns);
  }
  std::vector<StartRecord> records;
  std::vector<std::size_t> short_columns;
  std::vector<std::size_t> tall_columns;
  for (std::size_t column = 0; column < columns; ++column) {
    records.push_back(start_column(0, column)); // Full, since it is its own alias.
    (heights[column] < 1 ? short_columns : tall_columns).push_back(column);
  }
  while (!short_columns.empty() && !tall_columns.empty()) {
    const std::size_t low = short_columns.back();
    const std::size_t high = tall_columns.back();
    short_columns.pop_back();
    records[low] = start_column(heights[low], high);
    heights[high] -= 1 - heights[low];
    if (heights[high] < 1) {
      tall_columns.pop_back();
      short_columns.push_back(high);
    }
  }
  return records;
}

} // namespace fissura
