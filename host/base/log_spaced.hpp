#pragma once

#include <cmath>
#include <vector>

namespace fissura {

/// Both ends and the values between them, in `steps` equal ratios. The last may be off by rounding.
inline std::vector<double> log_spaced(double from, double to, int steps) {
  std::vector<double> values;
  for (int step = 0; step <= steps; ++step) {
    values.push_back(from * std::pow(to / from, static_cast<double>(step) / steps));
  }
  return values;
}

} // namespace fissura
