#include "composite_checks.hpp"
#include "fissura/composite/composite.hpp"
#include "fissura/input/columns.hpp"
#include "fissura/input/specimens/specimens.hpp"

namespace fissura {
namespace {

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
      section.number("fibre_fraction", fibre_fractions),
      section.number("exponent", fibre_exponents),
      section.number("rupture_constant", rupture_constants),
      section.quantity("activation_energy", measures::molar_energy, bounds::not_negative),
      section.quantity("fibre_scale", measures::stress, bounds::positive),
      section.number("fibre_modulus", fibre_moduli),
      section.number("critical_fraction", bounds::fraction)};
  if (section.has("healing")) {
    composite.healing = read_healing(section.section("healing"));
  }
  return composite;
}

Bundle read_bundle(const Setting& section) {
  section.allow({"fibres", "tows", "specimens", "seed"});
  Bundle bundle{section.need("fibres", "500").count(1, 100000),
                section.need("tows", "150").count(1, 10000)};
  bundle.specimens =
      section.has("specimens") ? section.find("specimens")->count(10, 10000000) : bundle.specimens;
  bundle.seed = section.has("seed") ? section.find("seed")->count(0, UINT64_MAX) : bundle.seed;
  return bundle;
}

ColumnRequest life_column() {
  return {"life",
          measures::time,
          {"life", "lifetime", "time", "wantedlife", "duree", "dureedevie"},
          bounds::positive};
}

/// A case file, as far as `life` and `design` read it alike.
struct Profile {
  enum Column : std::uint8_t { x, temperature, delay, stress, width, life };

  const Setting& section;
  Composite composite;
  Columns columns;
  std::vector<Station> stations; ///< Without their stress.

  /// `wanted` is the one of the last three columns that is needed, if any.
  Profile(const Settings& settings, std::optional<Column> wanted);
};

Profile::Profile(const Settings& settings, std::optional<Column> wanted)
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
  columns = read_columns(settings, source, requests);
  if (columns.lines.size() > 1) {
    columns.make_function("position");
  }
  if (section.has("delay") && !columns.values[delay].empty()) {
    section.find("delay")->fail("the profile has a delay column too; keep one of the two");
  }
  const double usual_delay = section.number("delay", bounds::positive, 1);
  for (std::size_t row = 0; row < columns.lines.size(); ++row) {
    stations.push_back({columns.values[x][row], 0, columns.values[temperature][row],
                        columns.values[delay].empty() ? usual_delay : columns.values[delay][row]});
  }
}

} // namespace

CompositeLifeCase read_composite_life_case(const Settings& settings) {
  const bool by_force = settings.root.section("composite").has("force");
  const Profile given(settings, by_force ? Profile::width : Profile::stress);
  const Setting& section = given.section;
  CompositeLifeCase problem{given.composite, given.stations};
  for (std::size_t row = 0; row < problem.stations.size(); ++row) {
    if (by_force) {
      problem.stations[row].stress =
          section.quantity("force", measures::force, bounds::positive) /
          section.quantity("thickness", measures::length, bounds::positive) /
          given.columns.values[Profile::width][row];
    } else {
      problem.stations[row].stress = given.columns.values[Profile::stress][row];
    }
  }
  if (const Setting* lives = section.find("lifetimes")) {
    if (lives->kind != Setting::Kind::text) {
      std::vector<std::string> keys = specimen_keys();
      keys.insert(keys.end(), {"life", "life_unit"});
      lives->allow(keys);
    }
    problem.measured_lives = read_measurements(settings, *lives, life_column()).values[0];
    problem.measured_lives_place = lives->place();
  }
  if (section.has("scatter")) {
    problem.bundle = read_bundle(section.section("scatter"));
  }
  return problem;
}

CompositeDesignCase read_composite_design_case(const Settings& settings) {
  const Setting none;
  const Setting& design = settings.root.has("design") ? settings.root.section("design") : none;
  design.allow({"life", "force", "thickness", "min_width", "max_width"});
  const bool one_life = design.has("life");
  const Profile given(settings, one_life ? std::nullopt : std::optional(Profile::life));
  const auto either = [&](const char* key, const Measure& measure) {
    return (design.has(key) ? design : given.section).quantity(key, measure, bounds::positive);
  };
  CompositeDesignCase problem{
      given.composite, {}, either("force", measures::force), either("thickness", measures::length)};
  for (std::size_t row = 0; row < given.stations.size(); ++row) {
    const double life = one_life ? design.quantity("life", measures::time, bounds::positive)
                                 : given.columns.values[Profile::life][row];
    problem.wanted.push_back({given.stations[row], life, given.columns.where(row)});
  }
  if (const Setting* limit = design.find("min_width")) {
    problem.min_width = limit->quantity(measures::length, bounds::positive);
    problem.min_width_place = limit->place();
  }
  if (const Setting* limit = design.find("max_width")) {
    problem.max_width = limit->quantity(measures::length, bounds::positive);
    problem.max_width_place = limit->place();
  }
  return problem;
}

CompositeLife composite_life(const Settings& settings) {
  return assess(read_composite_life_case(settings));
}

CompositeDesign composite_design(const Settings& settings) {
  return assess(read_composite_design_case(settings));
}

} // namespace fissura
