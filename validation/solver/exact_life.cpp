#include <algorithm>
#include <cmath>

#include "fissura/solver/solver.hpp"
#include "part_limits.hpp"

namespace fissura {
Interval exact_life_limits(const Scenario& scenario, double risk, std::optional<double> passed) {
  PartLimits part(scenario, risk, passed);
  const double start = std::max(passed.value_or(0), limits::shortest_time);
  if (!passed && (part.at(0, true).low >= risk || part.at(start, false).low >= risk)) {
    return {0, 0};
  }
  if (!passed && part.at(infinity, true).high < risk) {
    return {infinity, infinity};
  }
  const Interval endurance = part.at(infinity, false);
  if (endurance.high < risk) {
    return {infinity, infinity};
  }
  // A history is solved less finely, and at more cost.
  const bool is_steady = scenario.service.size() == 1;
  const double tolerance = is_steady ? 1e-5 : 2e-3;
  if (!passed) {
    part.search(&Interval::high, true, start, 1e9, 0.05);
  }
  const double from = std::max(start, part.life().low);
  const double root = part.search(&Interval::high, false, from, passed ? 30 : 1.5, tolerance);
  // The later limit is usually close by.
  for (const double gap : is_steady ? std::vector{2e-5, 3e-4, 5e-3} : std::vector{9e-3, 0.04}) {
    if (part.life().high > root * (1 + gap) && endurance.low >= risk) {
      part.at(root * (1 + gap), false);
    }
  }
  if (part.life().high > 1.041 * root && endurance.low >= risk) {
    part.search(&Interval::low, false, root, 1.1, 0.01);
  }
  // The survivors' risk may rise so slowly that a few per cent of it is a long time.
  if (passed && !life_within(part.life()) && std::isfinite(part.life().high)) {
    part.take_more_care();
    part.search(&Interval::high, false, std::max(start, part.life().low), 1.15, 0.03);
    part.search(&Interval::low, false, std::max(start, part.life().low), 1.25, 0.03);
  }
  return part.life();
}

std::optional<double> life_within(const Interval& limits) {
  return limits.high <= 1.05 * limits.low ? std::optional(limits.low) : std::nullopt;
}

std::optional<double> exact_life(const Scenario& scenario, double risk) {
  return life_within(exact_life_limits(scenario, risk));
}

} // namespace fissura
