#include "highest_sum.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace fissura {

HighestSum::HighestSum(const std::vector<PerLoad>& mixes) {
  const auto size = static_cast<std::size_t>(std::sqrt(mixes.size()));
  for (const PerLoad& mix : mixes) {
    if (stretches_.empty() || stretches_.back().mixes.size() >= size) {
      stretches_.emplace_back();
    }
    stretches_.back().mixes.push_back(mix);
    stretches_.back().range.include(mix);
  }
}

double HighestSum::of(const PerLoad& terms) {
  double found = -infinity;
  for (Stretch& stretch : stretches_) {
    if (stretch.range.highest(terms) <= found) {
      continue;
    }
    const double before = found;
    for (const PerLoad& mix : stretch.mixes) {
      found = std::max(found, load_sum(mix, terms));
    }
    if (found > before) {
      std::swap(stretch, stretches_[0]);
    }
  }
  return found;
}

SumRange sum_range(const Crack& crack, const Grains& grains, std::span<const ServiceStep> steps) {
  HighestSum highest(extreme_factors(crack, steps));
  HighestSum highest_if_reversed = highest;
  SumRange range;
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    PerLoad terms = grains.terms(grain);
    range.highest.push_back(highest.of(terms));
    std::ranges::transform(terms, terms.begin(), std::negate());
    range.lowest.push_back(0 - highest_if_reversed.of(terms)); // So that 0 has no sign.
  }
  return range;
}

} // namespace fissura
