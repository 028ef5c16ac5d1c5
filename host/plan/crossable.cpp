#include "crossable.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace fissura {
namespace {

/// By load factor, the time spent under it up to some moment, stretched by its pace.
std::map<double, double> exposures(const LoadHistory& history, double time) {
  std::map<double, double> spent;
  history.walk(time, [&](const LoadHistory::Passage& passage) {
    for (const ServiceStep& step : passage.steps) {
      spent[step.factor] += static_cast<double>(passage.repeats) * step.duration * step.pace;
    }
  });
  return spent;
}

/// The largest toughness over K, by bisection.
double toughest_crossable(const Growth& growth, const std::map<double, double>& spent,
                          double length) {
  double low = spent.rbegin()->first;
  double high = low / growth.arrest_ratio();
  for (int halving = 0; halving < 40 && low > 0; ++halving) {
    const double middle = std::sqrt(low * high);
    double share = 0;
    for (const auto& [factor, time] : spent) {
      const double whole = growth.crossing_time(length, factor, middle);
      share += whole < infinity ? time / whole : 0;
    }
    (share >= 1 ? low : high) = middle;
  }
  return high * (1 + 1e-6);
}

} // namespace

std::vector<Tails> crossable_chances(const Material& material, const Crack& crack,
                                     const LoadHistory& history, double time) {
  const Grains grains = cut_grains(crack, material.grain_size);
  const ToughnessLaw law = material.toughness_law();
  const std::map<double, double> spent = exposures(history, time);
  const double usual = toughest_crossable(material.growth, spent, grains.size);
  const double last = toughest_crossable(material.growth, spent, grains.last_size);
  std::vector<Tails> chances;
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    chances.push_back(law.tails(grains.k[grain] * (grain + 1 == grains.count() ? last : usual)));
  }
  return chances;
}

} // namespace fissura
