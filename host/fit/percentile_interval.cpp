#include "percentile_interval.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {

Interval percentile_interval(std::vector<double> draws, double confidence) {
  const auto tail =
      static_cast<std::size_t>((1 - confidence) / 2 * static_cast<double>(draws.size()));
  const std::size_t missing = std::erase_if(draws, [](double draw) { return std::isnan(draw); });
  if (draws.empty() || missing > tail) {
    return {NAN, NAN};
  }
  std::ranges::sort(draws);
  const std::size_t outside = tail - missing;
  return {draws[outside], draws[draws.size() - 1 - outside]};
}

} // namespace fissura
