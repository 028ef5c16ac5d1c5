#include "fissura/plan/clock_range.hpp"

#include <algorithm>

namespace fissura {

ClockRange clock_range(const Scenario& scenario, const Crack& crack) {
  // As in `crossing_time`. A temperature's pace divides them, and a Poisson grain's length in mean
  // grains multiplies them.
  constexpr double shortest_crossing = 0x1p-96;
  constexpr double longest_crossing = 0x1p100;
  // A time is taken for true if the clock's floor, on every grain, would be under a thousandth of
  // it.
  constexpr double floors_in_a_true_time = 1000;
  // One Poisson grain in 1.7e7 is shorter.
  constexpr double short_poisson_grain = 0x1p-24;
  constexpr double rounding = 1e-5;

  const auto [slowest, fastest] = std::ranges::minmax(scenario.service, {}, &ServiceStep::pace);
  const double grains = grain_count(crack, scenario.material.grain_size);
  const bool is_poisson = scenario.material.grain_lengths == GrainLengths::poisson;
  return {floors_in_a_true_time * grains * shortest_crossing / slowest.pace,
          (1 - rounding) * (is_poisson ? short_poisson_grain : 1) * longest_crossing /
              fastest.pace};
}

} // namespace fissura
