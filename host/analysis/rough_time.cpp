#include "rough_time.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/model/scenario.hpp"

namespace fissura {

double shortest_wait(double start) { return std::max(limits::shortest_time, 1e-11 * start); }

Interval rough_time(const std::function<double(double)>& chance_by, double wanted, double leeway,
                    double start, const Interval& limits, double guess) {
  constexpr double longest_wait = 1e100; // Crossing times have no mean.
  constexpr double narrowest = 1e-3;
  constexpr int most_trials = 24;
  constexpr double deepest = -40; // Of ln(chance/wanted), where the chance is 0.
  struct Trial {
    double log_wait;
    double excess = NAN;
  };
  Trial early{std::log(std::max(limits.low - start, shortest_wait(start)))};
  Trial late{std::log(std::clamp(limits.high - start, shortest_wait(start), longest_wait))};
  const auto time_of = [&](double log_wait) { return start + std::exp(log_wait); };
  double next = std::clamp(std::log(std::max(guess - start, shortest_wait(start))), early.log_wait,
                           std::max(early.log_wait, late.log_wait));
  double stride = 2;
  for (int trial = 0; trial < most_trials; ++trial) {
    const double excess = std::max(std::log(chance_by(time_of(next)) / wanted), deepest);
    if (std::abs(excess) < std::log(leeway)) {
      return {time_of(next), time_of(next)};
    }
    (excess < 0 ? early : late) = {next, excess};
    if (late.log_wait - early.log_wait < narrowest) {
      break;
    }
    if (std::isnan(early.excess) || std::isnan(late.excess)) {
      next = std::clamp(next + (excess < 0 ? stride : -stride), early.log_wait, late.log_wait);
      stride *= 2;
    } else {
      constexpr double margin = 0.25;
      const double share = early.excess / (early.excess - late.excess);
      next = std::lerp(early.log_wait, late.log_wait, std::clamp(share, margin, 1 - margin));
    }
  }
  return {time_of(early.log_wait), time_of(late.log_wait)};
}

} // namespace fissura
