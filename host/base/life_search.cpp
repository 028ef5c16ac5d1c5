#include "life_search.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/base/roots.hpp"

namespace fissura {

double search_for_life(const std::function<double(double)>& probability_by, double risk,
                       const LifeSearch& search) {
  struct Trial {
    double time, excess;
  };
  const auto trial_at = [&](double time) {
    constexpr double least_share = 1e-6; // Keeps the logarithm finite where nothing has failed.
    return Trial{time, std::log(std::max(probability_by(time), least_share * risk) / risk)};
  };
  Trial before = trial_at(search.from);
  Trial after = before;
  for (double growth = search.growth; after.excess < 0; growth *= growth) {
    if (after.time >= search.latest) {
      return search.latest;
    }
    before = after;
    after = trial_at(std::min(before.time * growth, search.latest));
  }
  if (before.excess >= 0) {
    return search.from;
  }
  // Rounding in the logarithm must not carry an end across a step of the curve.
  const auto excess = [&](double time) {
    constexpr double rounding = 1e-12;
    if (time < before.time * (1 + rounding)) {
      return before.excess;
    }
    if (time > after.time * (1 - rounding)) {
      return after.excess;
    }
    return trial_at(time).excess;
  };
  return find_positive_root(excess, before.time, after.time, search.tolerance);
}

} // namespace fissura
