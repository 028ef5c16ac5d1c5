#include "composite_checks.hpp"

#include "fissura/base/require.hpp"

namespace fissura {
namespace {

void check_healing(const Healing& healing) {
  require_within("healing.parabolic_rate", healing.parabolic_rate, bounds::positive);
  require_within("healing.linear_rate", healing.linear_rate, bounds::not_negative);
  require_within("healing.parabolic_energy", healing.parabolic_energy, bounds::not_negative);
  require_within("healing.linear_energy", healing.linear_energy, bounds::not_negative);
  require_within("healing.temperature", healing.temperature, kelvin);
  require_within("healing.thickness", healing.thickness, bounds::positive);
  require_within("healing.delay", healing.delay, bounds::positive);
}

/// All but its stress, which a design seeks.
void check_station(const std::string& name, const Station& station) {
  require_within(name + ".x", station.x, bounds::any);
  require_within(name + ".temperature", station.temperature, kelvin);
  require_within(name + ".delay", station.delay, bounds::finite_positive);
}

} // namespace

void check_composite(const Composite& composite) {
  require_within("fibre_fraction", composite.fibre_fraction, fibre_fractions);
  require_within("exponent", composite.exponent, fibre_exponents);
  require_within("rupture_constant", composite.rupture_constant, rupture_constants);
  require_within("activation_energy", composite.activation_energy, bounds::not_negative);
  require_within("fibre_scale", composite.fibre_scale, bounds::positive);
  require_within("fibre_modulus", composite.fibre_modulus, fibre_moduli);
  require_within("critical_fraction", composite.critical_fraction, bounds::fraction);
  if (composite.healing) {
    check_healing(*composite.healing);
  }
}

void check_stations(const std::vector<Station>& stations) {
  require(!stations.empty(), "there are no stations; give at least one");
  require_each("stations", stations, bounds::finite, "stress", &Station::stress);
  for (std::size_t index = 0; index < stations.size(); ++index) {
    check_station(item_name("stations", index), stations[index]);
  }
}

void check_bundle(const Bundle& bundle) {
  require_count("bundle.fibres", bundle.fibres, bounds::at_least_one);
  require_count("bundle.tows", bundle.tows, bounds::at_least_one);
}

void check_case(const CompositeLifeCase& problem) {
  check_composite(problem.composite);
  check_stations(problem.stations);
  require_each("measured_lives", problem.measured_lives, bounds::positive);
}

void check_case(const CompositeDesignCase& problem) {
  check_composite(problem.composite);
  require(!problem.wanted.empty(), "no life is wanted; give at least one");
  require_each("wanted", problem.wanted, bounds::positive, "life", &WantedLife::life);
  for (std::size_t index = 0; index < problem.wanted.size(); ++index) {
    check_station(item_name("wanted", index, "station"), problem.wanted[index].station);
  }
  require_within("force", problem.force, bounds::positive);
  require_within("thickness", problem.thickness, bounds::positive);
  require_within("min_width", problem.min_width, bounds::not_negative);
  require_within("max_width", problem.max_width, {0, HUGE_VAL, "0 or more"});
}

} // namespace fissura
