#include "composite_case.hpp"

namespace fissura {
namespace {

constexpr Bounds kelvin{1, 1e4, "from 1 K to 10,000 K"};

Healing read_healing(const Setting& section) {
  section.allow({"parabolic_rate", "linear_rate", "parabolic_energy", "linear_energy",
                 "temperature", "thickness", "delay"});
  Healing healing;
  healing.parabolic_rate =
      section.quantity("parabolic_rate", measures::diffusivity, bounds::positive);
  healing.linear_rate = section.quantity("linear_rate", measures::speed, bounds::not_negative);
  healing.parabolic_energy =
      section.quantity("parabolic_energy", measures::molar_energy, bounds::not_negative, 0);
  healing.linear_energy =
      section.quantity("linear_energy", measures::molar_energy, bounds::not_negative, 0);
  const bool activated = healing.parabolic_energy > 0 || healing.linear_energy > 0;
  healing.temperature = section.quantity("temperature", measures::temperature, kelvin,
                                         activated ? std::nullopt : std::optional(1.0));
  healing.thickness = section.quantity("thickness", measures::length, bounds::positive);
  healing.delay = section.number("delay", bounds::positive);
  return healing;
}

Composite read_composite(const Setting& section) {
  section.allow({"profile", "fibre_fraction", "exponent", "rupture_constant", "activation_energy",
                 "fibre_scale", "fibre_modulus", "critical_fraction", "delay", "force", "thickness",
                 "healing", "scatter", "lifetimes"});
  Composite composite{
      section.number("fibre_fraction", {1e-6, 1, "above 0 and at most 1"}),
      section.number("exponent", {2 + 1e-9, 100,
                                  "above 2 and at most 100: the life formula and the rupture "
                                  "constant hold only for n > 2"}),
      section.number("rupture_constant", {1e-300, 1e300, "above 0, in s MPa^n"}),
      section.quantity("activation_energy", measures::molar_energy, bounds::not_negative),
      section.quantity("fibre_scale", measures::stress, bounds::positive),
      section.number("fibre_modulus", {0.1, 1000, "from 0.1 to 1,000"}),
      section.number("critical_fraction", bounds::fraction)};
  if (section.has("healing")) {
    composite.healing = read_healing(section.section("healing"));
  }
  return composite;
}

} // namespace

ColumnRequest life_column() {
  return {"life",
          measures::time,
          {"life", "lifetime", "time", "wantedlife", "duree", "dureedevie"},
          bounds::positive};
}

CompositeCase::CompositeCase(const Settings& settings, std::optional<Column> wanted)
    : section(settings.root.section("composite")), composite(read_composite(section)) {
  settings.root.allow({"title", "composite", "design"});
  std::vector<ColumnRequest> requests{
      {"x", measures::length, {"x", "z", "position", "distance", "abscisse"}},
      {"temperature", measures::temperature, {"temperature", "temp", "t"}, kelvin},
      {"delay", measures::none, {"delay", "retard"}, bounds::positive, false},
      stress_column(),
      {"width", measures::length, {"width", "w", "largeur"}, bounds::positive},
      life_column()};
  const Setting& source = section.need("profile", "\"specimen.csv\"");
  if (source.kind != Setting::Kind::text) {
    source.allow(table_keys(requests));
  }
  // Columns that are not used may hold anything.
  for (const Column column : {stress, width, life}) {
    if (column != wanted) {
      requests[column] = {"", measures::none, {}, bounds::any, false};
    }
  }
  profile = read_columns(settings, source, requests);
  if (profile.lines.size() > 1) {
    profile.make_function("position");
  }
  if (section.has("delay") && !profile.values[delay].empty()) {
    section.find("delay")->fail("the profile has a delay column too; keep one of the two");
  }
  const double usual_delay = section.number("delay", bounds::positive, 1);
  for (std::size_t row = 0; row < profile.lines.size(); ++row) {
    stations.push_back({profile.values[x][row], 0, profile.values[temperature][row],
                        profile.values[delay].empty() ? usual_delay : profile.values[delay][row]});
  }
}

} // namespace fissura
