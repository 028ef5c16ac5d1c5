#include "fissura/composite/composite.hpp"

#include <algorithm>
#include <cmath>

#include "composite_checks.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/random_stream.hpp"
#include "fissura/base/require.hpp"
#include "fissura/base/roots.hpp"

namespace fissura {
namespace {

/// As the paper rounds it; its rupture constant was fitted with this value.
constexpr double gas_constant = 8.314;

/// The probability level of the critical fibre in the weakest tow of one specimen.
double sample_weakest_tow(const Bundle& bundle, std::size_t critical, std::uint64_t specimen) {
  RandomStream random(bundle.seed, Purpose::fibres, specimen);
  double weakest = 1;
  std::vector<double> weaker;
  for (std::uint64_t tow = 0; tow < bundle.tows; ++tow) {
    weaker.clear();
    for (std::uint64_t fibre = 0; fibre < bundle.fibres; ++fibre) {
      // Strength rises with the level, so the order of the levels is that of the strengths.
      if (const double level = random.uniform(); level < weakest) {
        weaker.push_back(level);
      }
    }
    if (weaker.size() >= critical) {
      std::ranges::nth_element(weaker, weaker.begin() + static_cast<std::ptrdiff_t>(critical) - 1);
      weakest = weaker[critical - 1];
    }
  }
  return weakest;
}

/// How many broken fibres break a tow.
std::size_t critical_fibres(const Composite& composite, const Bundle& bundle) {
  return static_cast<std::size_t>(std::max(
      1.0, std::ceil(composite.critical_fraction * static_cast<double>(bundle.fibres) - 1e-9)));
}

} // namespace

double Healing::time(double at_temperature) const {
  const double colder = (1 / at_temperature - 1 / temperature) / gas_constant;
  const double parabolic = parabolic_rate * std::exp(-parabolic_energy * colder);
  const double y = 2 * linear_rate * std::exp(-linear_energy * colder) * thickness / parabolic;
  if (!(y < 1)) {
    return HUGE_VAL;
  }
  // Equation 16 of De Melo-Loseille and Lamon (2009), over the time without evaporation; its two
  // terms cancel for small y.
  const double slowing = y < 1e-4 ? 1 + 2 * y / 3 + y * y / 2 : 2 * (-y - std::log1p(-y)) / (y * y);
  return thickness * thickness / parabolic * slowing;
}

double Composite::fibre_strength(double share) const {
  return fibre_scale * std::pow(-std::log1p(-share), 1 / fibre_modulus);
}

StationLife Composite::life(const Station& station, double critical_strength) const {
  const double stress = station.stress / fibre_fraction;
  double bare = stress <= 0 ? HUGE_VAL : 0;
  if (stress > 0 && stress < critical_strength) {
    bare = std::exp(std::log(rupture_constant) +
                    activation_energy / (gas_constant * station.temperature) -
                    exponent * std::log(stress / 1e6)) *
           -std::expm1((exponent - 2) * std::log(stress / critical_strength));
  }
  StationLife result{station.delay * bare, station.delay * bare,
                     healing ? healing->time(station.temperature) : HUGE_VAL};
  if (healing && result.healing_time < result.unhealed_life) {
    result.healed = true;
    result.life = std::max(healing->delay, station.delay) * bare;
  }
  return result;
}

double share_short_of_nominal(const Composite& composite, const Bundle& bundle) {
  check_composite(composite);
  check_bundle(bundle);
  const double in_one_tow =
      binomial_tail(critical_fibres(composite, bundle), bundle.fibres, composite.critical_fraction);
  return 1 - std::pow(1 - in_one_tow, static_cast<double>(bundle.tows));
}

std::vector<LifeQuantile> life_scatter(const Composite& composite,
                                       const std::vector<Station>& stations, const Bundle& bundle) {
  check_composite(composite);
  check_stations(stations);
  check_bundle(bundle);
  require_count("bundle.specimens", bundle.specimens, bounds::at_least_one);
  const std::size_t critical = critical_fibres(composite, bundle);
  const auto part_life = [&](double level) {
    double least = HUGE_VAL;
    for (const Station& station : stations) {
      least = std::min(least, composite.life(station, composite.fibre_strength(level)).life);
    }
    return least;
  };
  std::vector<double> levels(bundle.specimens);
  parallel_for("sampling bundles", levels.size(), [&](std::size_t specimen) {
    levels[specimen] = sample_weakest_tow(bundle, critical, specimen);
  });
  std::ranges::sort(levels);
  const auto sampled = [&](double rank) {
    return rank < 0 ? 0
           : rank >= static_cast<double>(levels.size())
               ? HUGE_VAL
               : part_life(levels[static_cast<std::size_t>(rank)]);
  };

  std::vector<LifeQuantile> quantiles;
  for (const double probability : {0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99}) {
    const double in_one_tow =
        -std::expm1(std::log1p(-probability) / static_cast<double>(bundle.tows));
    const double level = find_root(
        [&](double at) { return binomial_tail(critical, bundle.fibres, at) - in_one_tow; }, 0, 1);
    const double rank = probability * static_cast<double>(levels.size());
    const double spread = 2.576 * std::sqrt(rank * (1 - probability)) + 1;
    quantiles.push_back({probability,
                         part_life(level),
                         sampled(rank),
                         {sampled(rank - spread), sampled(rank + spread)}});
  }
  return quantiles;
}

} // namespace fissura
