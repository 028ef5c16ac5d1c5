#include "fissura/field/weakest_link.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/roots.hpp"
#include "risk_sums.hpp"

namespace fissura {
namespace {

/// Of the step that the case names, or else of the last.
void integrate_field(const WeakestLinkCase& problem, ElementDetail detail, WeakestLink& result) {
  const WeibullLaw& law = result.law;
  const EquivalentStress equivalent(law.criterion, law.modulus, law.poisson_ratio);
  const double wanted = problem.step.value_or(NAN);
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
  result.field =
      problem.field.read({[&](Numbering found) { numbering = found; }, add, law.modulus});
  if (!sums) {
    throw InputError(problem.step_place,
                     "the field has no such step; give a step number or a time that it prints");
  }
  sums->conclude(result);
  if (numbering == Numbering::steps) {
    result.step = step;
  }
  if (several && std::isnan(wanted)) {
    result.field.notes.push_back(fmt::format(
        "the field has several steps and the last, {:g}, is used; choose another with step", step));
  }
  if (problem.field.is_specimen) {
    result.riskiest.clear();
    result.warnings.clear();
  }
}

/// The scale at which a specimen's mean strength is the measured one.
double scale_from_specimen(const MeasuredStrength& measured, WeibullLaw law) {
  const auto excess = [&](double scale) {
    law.scale = scale;
    WeakestLink result{.law = law, .target_probability = 0.5};
    integrate_field({law, measured.specimen}, ElementDetail::riskiest, result);
    return std::log(result.mean_strength / result.peak_stress);
  };
  const double least = 1e-26 * measured.strength;
  const double most = 1e26 * measured.strength;
  if (excess(least) >= 0 || excess(most) <= 0) {
    throw InputError(measured.place,
                     "no scale gives this mean strength; it must be above the threshold");
  }
  return find_positive_root(excess, least, most, 1e-11);
}

/// Equations 24 and 25 of Charles et al. (2005).
SingularRing singular_ring(const Singularity& ring, const WeibullLaw& law) {
  const double product = law.modulus * ring.exponent;
  const double log_ratio = std::log(ring.inner_radius / ring.outer_radius);
  const double radial =
      product == 2 ? -log_ratio : -std::expm1((2 - product) * log_ratio) / (2 - product);
  const double risk = risk_density(law, ring.stress) * ring.outer_radius * ring.outer_radius *
                      radial * ring.front_length * ring.angular_integral;
  return {product, std::isinf(radial) ? 1 : -std::expm1(-risk)};
}

} // namespace

WeakestLink assess(const WeakestLinkCase& problem, ElementDetail detail) {
  WeakestLink result{.law = problem.law, .target_probability = problem.target_probability};
  if (problem.measured) {
    result.law.scale = scale_from_specimen(*problem.measured, problem.law);
  }
  if (problem.singularity) {
    result.ring = singular_ring(*problem.singularity, result.law);
  }
  integrate_field(problem, detail, result);
  return result;
}

} // namespace fissura
