#include "weight_sums.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/physics/swarm/swarm_tables.hpp"

namespace fissura::swarm {

bool WeightSums::is_trusted() const {
  constexpr double fewest = 12;
  return effective_swarms >= fewest;
}

// Weights are skewed to the right, so a sample that lacks the rare heavy ones has both too low a
// mean and too small an error. The upper limit therefore allows for some more like the heaviest.
Interval WeightSums::interval() const {
  constexpr double errors = 3;
  constexpr double for_few_swarms = 12; // As Student's law asks, with a little to spare.
  constexpr double unseen_heavy_swarms = 1.5;
  constexpr double error_of_tables = 5e-4;
  const double half =
      (errors + for_few_swarms / effective_swarms) * standard_error + error_of_tables * mean;
  return {std::clamp(mean - half, 0.0, 1.0),
          std::min(mean + half + unseen_heavy_swarms * heaviest, 1.0)};
}

WeightSums weight_sums(std::span<const std::uint64_t> cells, std::int32_t checkpoint,
                       std::uint64_t swarms) {
  const auto cell = [&](std::int32_t octave, std::int32_t power) {
    return static_cast<double>(cells[WeightCells::sum(checkpoint, octave) + power - 1]);
  };
  std::int32_t top = WeightCells::octaves - 1;
  while (top >= 0 && cell(top, 1) == 0) {
    --top;
  }
  if (top < 0) {
    return {};
  }
  // In units of the top octave, so that squares do not underflow.
  double sum = 0;
  double squares = 0;
  for (std::int32_t octave = 0; octave <= top; ++octave) {
    const int exponent = octave - top - WeightCells::fraction_bits;
    sum += std::ldexp(cell(octave, 1), exponent);
    squares += std::ldexp(cell(octave, 2), 2 * exponent);
  }
  const auto count = static_cast<double>(swarms);
  const double unit = std::ldexp(1.0, top + WeightCells::lowest_octave) / count;
  const double scatter =
      std::max(squares - sum * sum / count, 0.0) * count / std::max(count - 1, 1.0);
  // No weight is beyond its octave, or further from the mean than the scatter allows.
  const double excess = std::min(2 - sum / count, std::sqrt(scatter));
  return {sum * unit, std::sqrt(scatter) * unit, excess * unit, sum * sum / squares};
}

} // namespace fissura::swarm
