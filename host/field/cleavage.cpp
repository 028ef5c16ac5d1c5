#include "fissura/field/cleavage.hpp"

#include <algorithm>
#include <span>

#include <fmt/core.h>

#include "fissura/field/equivalent_stress.hpp"

namespace fissura {
namespace {

constexpr Bounds strains{0, 100, "from 0 to 100"};

struct HeldPoint {
  std::uint64_t element, point;
  double step, volume, stress, pressure, plastic_strain;
};

bool has_yielded(double plastic_strain, const BereminLaw& law) {
  return !(plastic_strain < law.plastic_threshold);
}

CleavageSite site_of(double stress, double volume, double plastic_strain, const BereminLaw& law) {
  if (!has_yielded(plastic_strain, law) || stress < law.min_stress || stress <= 0) {
    return {0, 0, 0};
  }
  if (law.critical_strain && plastic_strain > *law.critical_strain) {
    stress *= std::exp(-(plastic_strain - *law.critical_strain) / law.strain_tolerance);
  }
  return {stress, volume, plastic_strain};
}

template <class Key, class Visitor>
void for_each_run(std::vector<HeldPoint>& points, Key&& key, Visitor&& visit) {
  for (auto first = points.begin(); first != points.end();) {
    const auto end = std::find_if(
        first, points.end(), [&](const HeldPoint& point) { return key(point) != key(*first); });
    visit(std::span(first, end));
    first = end;
  }
}

/// Equation 6.15: each point keeps its deviator and takes the mean pressure of its element.
void average_pressure(std::vector<HeldPoint>& points) {
  const auto place = [](const HeldPoint& point) { return std::pair(point.step, point.element); };
  std::ranges::sort(points, {}, place);
  for_each_run(points, place, [](std::span<HeldPoint> element) {
    double mean = 0;
    for (const HeldPoint& point : element) {
      mean += point.pressure / static_cast<double>(element.size());
    }
    for (HeldPoint& point : element) {
      point.stress += mean - point.pressure;
    }
  });
}

void apply_history(std::vector<HeldPoint>& points, const BereminLaw& law, const std::string& file) {
  std::ranges::sort(points, {}, [](const HeldPoint& point) {
    return std::tuple(point.element, point.point, point.step);
  });
  for_each_run(
      points, [](const HeldPoint& point) { return std::pair(point.element, point.point); },
      [&](std::span<HeldPoint> steps) {
        if (const auto twice = std::ranges::adjacent_find(steps, {}, &HeldPoint::step);
            twice != steps.end()) {
          throw InputError({file}, fmt::format("point {} comes twice in step {:g}; give each its "
                                               "own number, or add an element column",
                                               twice->element, twice->step));
        }
        double highest = 0;
        for (HeldPoint& point : steps) {
          const bool counts = law.history == History::running_max ||
                              (has_yielded(point.plastic_strain, law) && point.plastic_strain != 0);
          point.stress = std::max(point.stress, highest);
          highest = counts ? point.stress : highest;
        }
      });
}

MeshAdvice mesh_advice(const Setting& section) {
  section.allow({"k", "yield_stress", "young_modulus", "poisson_ratio", "alpha"});
  const double ratio = section.number("poisson_ratio", {-0.999, 0.5, "from -1 to 0.5"});
  const double opening = section.number("alpha", bounds::positive, 0.5) *
                         std::pow(section.quantity("k", measures::intensity, bounds::positive), 2) *
                         (1 - ratio * ratio) /
                         section.quantity("yield_stress", measures::stress, bounds::positive) /
                         section.quantity("young_modulus", measures::stress, bounds::positive);
  return {opening, opening / 10, 6 * opening, 0.03 * opening, 0.05 * opening};
}

} // namespace

BereminLaw read_beremin_law(const Setting& section) {
  section.allow({"modulus", "scale", "reference_volume", "plastic_threshold", "min_stress",
                 "history", "average_pressure", "critical_strain", "strain_tolerance",
                 "strain_correction", "nucleation_rate"});
  BereminLaw law;
  law.modulus = section.number("modulus", {0.5, 1000, "from 0.5 to 1,000"}, 0);
  law.scale = section.quantity("scale", measures::stress, bounds::positive, 0);
  law.reference_volume = section.quantity("reference_volume", measures::volume, bounds::positive);
  law.plastic_threshold = section.number("plastic_threshold", strains, 0);
  law.min_stress = section.quantity("min_stress", measures::stress, bounds::not_negative, 0);
  law.history =
      static_cast<History>(section.choice("history", {"running-max", "since-yield", "current"}, 0));
  law.average_pressure =
      section.has("average_pressure") && section.find("average_pressure")->flag();
  if (section.has("critical_strain") || section.has("strain_tolerance")) {
    law.critical_strain = section.number("critical_strain", strains, 0.2);
    law.strain_tolerance = section.number("strain_tolerance", bounds::not_negative);
  }
  law.nucleation_rate = section.number("nucleation_rate", bounds::positive, 0);
  law.correction = static_cast<StrainCorrection>(
      section.choice("strain_correction", {"none", "stress", "integrand"},
                     law.nucleation_rate > 0 ? std::nullopt : std::optional<std::size_t>(0)));
  return law;
}

CleavageSite corrected(CleavageSite site, const BereminLaw& law) {
  if (law.correction != StrainCorrection::none) {
    (law.correction == StrainCorrection::stress ? site.stress : site.volume) *=
        -std::expm1(-law.nucleation_rate * site.plastic_strain);
  }
  return site;
}

FieldInfo read_cleavage_sites(const Settings& settings, const Setting& field, const BereminLaw& law,
                              const std::function<void(double, const CleavageSite&)>& visit) {
  if (field.has("step")) {
    field.find("step")->fail("cleavage follows every step, because history counts; remove this");
  }
  const bool needs_strain = law.plastic_threshold > 0 || law.critical_strain ||
                            law.correction != StrainCorrection::none ||
                            law.history == History::since_yield;
  Numbering numbering = Numbering::rows;
  std::vector<HeldPoint> held;
  const auto add = [&](const FieldPoint& point) {
    const double pressure = (point.principal[0] + point.principal[1] + point.principal[2]) / 3;
    if (needs_strain && std::isnan(point.plastic_strain)) {
      field.fail("the [beremin] options need the plastic strain p, which this field lacks; add a "
                 "column p, or PEEQ "
                 "under *EL PRINT, or set plastic_threshold = 0");
    }
    if (law.average_pressure && (numbering == Numbering::rows || std::isnan(pressure))) {
      field.fail("average_pressure needs an element column and the whole stress; add them, or "
                 "remove the option");
    }
    if (numbering != Numbering::steps && !law.average_pressure) {
      visit(point.step, site_of(point.principal[0], point.volume, point.plastic_strain, law));
    } else if (point.volume > 0) {
      held.push_back({point.element, point.point, point.step, point.volume, point.principal[0],
                      pressure, point.plastic_strain});
    }
  };
  FieldInfo info = read_field(
      settings, field,
      {[&](Numbering found) { numbering = found; }, add, law.modulus > 0 ? law.modulus : 30});
  if (law.average_pressure) {
    average_pressure(held);
  }
  if (law.history != History::current) {
    apply_history(held, law, info.source);
  }
  std::ranges::stable_sort(held, {}, &HeldPoint::step);
  for (const HeldPoint& point : held) {
    visit(point.step, site_of(point.stress, point.volume, point.plastic_strain, law));
  }
  return info;
}

Cleavage cleavage(const Settings& settings) {
  const Setting& root = settings.root;
  root.allow({"title", "field", "beremin", "mesh", "weibull", "singularity"});
  Cleavage result;
  if (root.has("mesh")) {
    result.advice = mesh_advice(root.section("mesh"));
    if (!root.has("field") && !root.has("beremin")) {
      return result;
    }
  }
  const Setting& section = root.section("beremin");
  const BereminLaw law = result.law = read_beremin_law(section);
  static_cast<void>(section.need("modulus", "20"));
  static_cast<void>(section.need("scale", "\"2900 MPa\""));
  if (law.correction != StrainCorrection::none) {
    static_cast<void>(section.need("nucleation_rate", "200"));
  }
  std::vector<PowerSum> sums;
  result.field = read_cleavage_sites(
      settings, root.section("field"), law, [&](double step, const CleavageSite& site) {
        if (result.steps.empty() || result.steps.back().step != step) {
          result.steps.push_back({step, 0, 0, 0, 0});
          sums.emplace_back(law.modulus);
        }
        const CleavageSite counted = corrected(site, law);
        sums.back().add(counted.stress, counted.volume);
        result.steps.back().plastic_volume += site.volume;
      });
  for (std::size_t index = 0; index < sums.size(); ++index) {
    CleavageStep& step = result.steps[index];
    step.weibull_stress = sums[index].weibull_stress(law.reference_volume);
    step.failure_probability = -std::expm1(-std::pow(step.weibull_stress / law.scale, law.modulus));
    step.peak_stress = sums[index].peak();
  }
  return result;
}

} // namespace fissura
