#include "fissura/field/weakest_link.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/model/roots.hpp"
#include "risk_sums.hpp"

namespace fissura {
namespace {

constexpr Bounds moduli{0.5, 1000, "from 0.5 to 1,000"};

/// Of the step that the section names, or else of the last.
void integrate_field(const Settings& settings, const Setting& section, ElementDetail detail,
                     WeakestLink& result) {
  const WeibullLaw& law = result.law;
  const EquivalentStress equivalent(law.criterion, law.modulus, law.poisson_ratio);
  const double wanted = section.number("step", bounds::any, NAN);
  Numbering numbering = Numbering::rows;
  std::optional<RiskSums> sums;
  double step = 0;
  bool several = false;
  const auto add = [&](const FieldPoint& point) {
    several = several || (sums && point.step != step);
    if (std::isnan(wanted) ? sums && point.step < step
                           : std::abs(point.step - wanted) > 1e-6 * std::abs(wanted)) {
      return;
    }
    if (!sums || point.step > step) {
      sums.emplace(law, numbering, detail);
      step = point.step;
    }
    sums->add(point, equivalent(point.principal));
  };
  result.field = read_field(settings, section,
                            {[&](Numbering found) { numbering = found; }, add, law.modulus});
  if (!sums) {
    section.need("step", "1")
        .fail("the field has no such step; give a step number or a time that it prints");
  }
  sums->conclude(result);
  if (numbering == Numbering::steps) {
    result.step = step;
  }
  if (several && std::isnan(wanted)) {
    result.field.notes.push_back(fmt::format(
        "the field has several steps and the last, {:g}, is used; choose another with step", step));
  }
  if (section.has("specimen")) { // Its elements are only quadrature points.
    result.riskiest.clear();
    result.warnings.clear();
  }
}

/// The scale at which a specimen's mean strength is the peak stress that its section gives.
double scale_from_specimen(const Settings& settings, const Setting& specimen, WeibullLaw law) {
  static_cast<void>(specimen.need("specimen", "\"four-point\""));
  const double measured = specimen.quantity("stress", measures::stress, bounds::positive);
  const auto excess = [&](double log_ratio) {
    law.scale = measured * std::exp(log_ratio - 60);
    WeakestLink result{.law = law, .target_probability = 0.5};
    integrate_field(settings, specimen, ElementDetail::riskiest, result);
    return std::log(result.mean_strength / result.peak_stress);
  };
  if (excess(0) >= 0 || excess(120) <= 0) {
    specimen.find("stress")->fail(
        "no scale gives this mean strength; it must be above the threshold");
  }
  return measured * std::exp(find_root(excess, 0, 120, 42) - 60);
}

WeibullLaw read_law(const Settings& settings, const Setting& section) {
  section.allow({"modulus", "scale", "reference_volume", "threshold", "criterion", "poisson_ratio",
                 "terms", "measured", "target_probability"});
  WeibullLaw law;
  if (const Setting& shape = section.one_of({"modulus", "terms"}); shape.name == "modulus") {
    law.terms.push_back({1, shape.quantity(measures::none, moduli)});
  } else {
    for (const Setting* term : shape.each()) {
      term->allow({"coefficient", "exponent"});
      law.terms.push_back(
          {term->number("coefficient", bounds::positive), term->number("exponent", moduli)});
    }
    if (law.terms.empty()) {
      shape.fail("write at least one, like [{ coefficient = 1, exponent = 10 }]");
    }
  }
  law.modulus = std::ranges::max(law.terms, {}, &FlawTerm::exponent).exponent;
  law.reference_volume = section.quantity("reference_volume", measures::volume, bounds::positive);
  law.threshold = section.quantity("threshold", measures::stress, bounds::not_negative, 0);
  law.criterion = static_cast<Criterion>(
      section.choice("criterion", {criterion_names.begin(), criterion_names.end()}, 0));
  law.poisson_ratio =
      section.number("poisson_ratio", {-0.999, 0.5, "from -1 to 0.5"},
                     law.criterion == Criterion::damage ? std::nullopt : std::optional(0.0));
  const Setting& scale = section.one_of({"scale", "measured"});
  law.scale = scale.name == "scale" ? scale.quantity(measures::stress, bounds::positive)
                                    : scale_from_specimen(settings, scale, law);
  return law;
}

/// Equations 24 and 25 of Charles et al., for `stress * g(angle) * (outer_radius / r)^exponent`.
SingularRing singular_ring(const Setting& section, const WeibullLaw& law) {
  section.allow(
      {"exponent", "stress", "angular_integral", "front_length", "inner_radius", "outer_radius"});
  if (law.threshold > 0 || law.terms.size() > 1) {
    section.fail(
        "the ring formulas hold for one modulus and no threshold; remove the section, or those");
  }
  const double outer = section.quantity("outer_radius", measures::length, bounds::positive);
  const double inner =
      section.quantity("inner_radius", measures::length, {0, outer, "from 0 to outer_radius"}, 0);
  const double product = law.modulus * section.number("exponent", {0, 1, "from 0 to 1"});
  const double log_ratio = std::log(inner / outer);
  const double radial =
      product == 2 ? -log_ratio : -std::expm1((2 - product) * log_ratio) / (2 - product);
  const double risk =
      risk_density(law, section.quantity("stress", measures::stress, bounds::positive)) * outer *
      outer * radial * section.quantity("front_length", measures::length, bounds::positive) *
      section.number("angular_integral", bounds::positive);
  return {product, std::isinf(radial) ? 1 : -std::expm1(-risk)};
}

} // namespace

WeakestLink weakest_link(const Settings& settings, ElementDetail detail) {
  const Setting& root = settings.root;
  root.allow({"title", "field", "weibull", "singularity", "beremin", "mesh"});
  WeakestLink result{read_law(settings, root.section("weibull"))};
  result.target_probability =
      root.section("weibull").number("target_probability", bounds::fraction, 1e-3);
  if (root.has("singularity")) {
    result.ring = singular_ring(root.section("singularity"), result.law);
  }
  integrate_field(settings, root.section("field"), detail, result);
  return result;
}

} // namespace fissura
