#include "fissura/field/cleavage.hpp"

#include <algorithm>
#include <span>

#include <fmt/core.h>

#include "fissura/field/equivalent_stress.hpp"

namespace fissura {
namespace {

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

/// Equation 6.15 of the cleavage chapter: each point keeps its deviator and takes the mean pressure
/// of its element.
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

MeshAdvice mesh_advice(const LoadedCrackTip& tip) {
  const double plane_strain_modulus =
      tip.young_modulus / (1 - tip.poisson_ratio * tip.poisson_ratio);
  const double opening = tip.alpha * tip.k * tip.k / (tip.yield_stress * plane_strain_modulus);
  return {opening, opening / 10, 6 * opening, 0.03 * opening, 0.05 * opening};
}

} // namespace

CleavageSite corrected(CleavageSite site, const BereminLaw& law) {
  if (law.correction != StrainCorrection::none) {
    (law.correction == StrainCorrection::stress ? site.stress : site.volume) *=
        -std::expm1(-law.nucleation_rate * site.plastic_strain);
  }
  return site;
}

FieldInfo visit_cleavage_sites(const Field& field, const BereminLaw& law,
                               const std::function<void(double, const CleavageSite&)>& visit) {
  const bool needs_strain = law.plastic_threshold > 0 || law.critical_strain ||
                            law.correction != StrainCorrection::none ||
                            law.history == History::since_yield;
  Numbering numbering = Numbering::rows;
  std::vector<HeldPoint> held;
  const auto add = [&](const FieldPoint& point) {
    const double pressure = (point.principal[0] + point.principal[1] + point.principal[2]) / 3;
    if (needs_strain && std::isnan(point.plastic_strain)) {
      throw InputError(
          field.place,
          "the [beremin] options need the plastic strain p, which this field lacks; add a "
          "column p, or PEEQ "
          "under *EL PRINT, or set plastic_threshold = 0");
    }
    if (law.average_pressure && (numbering == Numbering::rows || std::isnan(pressure))) {
      throw InputError(
          field.place,
          "average_pressure needs an element column and the whole stress; add them, or "
          "remove the option");
    }
    if (numbering != Numbering::steps && !law.average_pressure) {
      visit(point.step, site_of(point.principal[0], point.volume, point.plastic_strain, law));
    } else if (point.volume > 0) {
      held.push_back({point.element, point.point, point.step, point.volume, point.principal[0],
                      pressure, point.plastic_strain});
    }
  };
  FieldInfo info = field.read(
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

Cleavage assess(const CleavageCase& problem) {
  const BereminLaw& law = problem.law;
  Cleavage result{law};
  if (problem.tip) {
    result.advice = mesh_advice(*problem.tip);
  }
  if (!problem.field) {
    return result;
  }
  std::vector<PowerSum> sums;
  result.field =
      visit_cleavage_sites(*problem.field, law, [&](double step, const CleavageSite& site) {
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
