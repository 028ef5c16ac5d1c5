#pragma once

#include <cstdint>

#include "fissura/model/scenario.hpp"

namespace fissura {

/// The kernels' clocks are in single precision, and hold each crossing within 2^-96 s to 2^100 s.
/// This says which times of a crack may have been moved by that.
struct ClockRange {
  static constexpr std::int8_t true_time = 0, at_least = 1, at_most = -1;

  double shortest = 0;       ///< Above 0 and below this, the true time may be shorter.
  double longest = infinity; ///< From this on, it may be longer.

  /// One of those three. Infinity is true: it is the time that an arresting grain takes.
  [[nodiscard]] std::int8_t flag(double time) const {
    if (time >= longest && time < infinity) {
      return at_least;
    }
    return time > 0 && time < shortest ? at_most : true_time;
  }
};

ClockRange clock_range(const Scenario& scenario, const Crack& crack);

} // namespace fissura
