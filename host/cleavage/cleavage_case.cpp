#include "cleavage_checks.hpp"
#include "fissura/base/require.hpp"
#include "fissura/cleavage/cleavage.hpp"

namespace fissura {
namespace {

LoadedCrackTip read_crack_tip(const Setting& section) {
  section.allow({"k", "yield_stress", "young_modulus", "poisson_ratio", "alpha"});
  return {section.quantity("k", measures::intensity, bounds::positive),
          section.quantity("yield_stress", measures::stress, bounds::positive),
          section.quantity("young_modulus", measures::stress, bounds::positive),
          section.number("poisson_ratio", bounds::poisson_ratio),
          section.number("alpha", bounds::positive, LoadedCrackTip().alpha)};
}

} // namespace

Field open_history(const Settings& settings, const Setting& section) {
  for (const char* key : {"step", "step_number"}) {
    if (section.has(key)) {
      section.find(key)->fail("cleavage follows every step, because history counts; remove this");
    }
  }
  return open_field(settings, section);
}

BereminLaw read_beremin_law(const Setting& section) {
  section.allow({"modulus", "scale", "reference_volume", "plastic_threshold", "min_stress",
                 "history", "average_pressure", "critical_strain", "strain_tolerance",
                 "strain_correction", "nucleation_rate"});
  BereminLaw law;
  law.modulus = section.number("modulus", beremin_moduli, 0);
  law.scale = section.quantity("scale", measures::stress, bounds::positive, 0);
  law.reference_volume = section.quantity("reference_volume", measures::volume, bounds::positive);
  law.plastic_threshold = section.number("plastic_threshold", strain_range, 0);
  law.min_stress = section.quantity("min_stress", measures::stress, bounds::not_negative, 0);
  law.history =
      static_cast<History>(section.choice("history", {"running-max", "since-yield", "current"}, 0));
  law.average_pressure =
      section.has("average_pressure") && section.find("average_pressure")->flag();
  if (section.has("critical_strain") || section.has("strain_tolerance")) {
    law.critical_strain = section.number("critical_strain", strain_range, 0.2);
    law.strain_tolerance = section.number("strain_tolerance", bounds::not_negative);
  }
  law.nucleation_rate = section.number("nucleation_rate", bounds::positive, 0);
  law.correction = static_cast<StrainCorrection>(
      section.choice("strain_correction", {"none", "stress", "integrand"},
                     law.nucleation_rate > 0 ? std::nullopt : std::optional<std::size_t>(0)));
  return law;
}

FieldInfo read_cleavage_sites(const Settings& settings, const Setting& field, const BereminLaw& law,
                              const std::function<void(double, const CleavageSite&)>& visit) {
  return visit_cleavage_sites(open_history(settings, field), law, visit);
}

CleavageCase read_cleavage_case(const Settings& settings) {
  const Setting& root = settings.root;
  root.allow({"title", "field", "beremin", "mesh", "weibull", "singularity"});
  CleavageCase problem;
  if (root.has("mesh")) {
    problem.tip = read_crack_tip(root.section("mesh"));
    if (!root.has("field") && !root.has("beremin")) {
      return problem;
    }
  }
  const Setting& section = root.section("beremin");
  problem.law = read_beremin_law(section);
  static_cast<void>(section.need("modulus", "NUMBER"));
  static_cast<void>(section.quantity("scale", measures::stress, bounds::positive));
  if (problem.law.correction != StrainCorrection::none) {
    static_cast<void>(section.need("nucleation_rate", "NUMBER"));
  }
  problem.field = open_history(settings, root.section("field"));
  return problem;
}

Cleavage cleavage(const Settings& settings) { return assess(read_cleavage_case(settings)); }

} // namespace fissura
