#include "fissura/field/weakest_link.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <set>

#include "fissura/base/roots.hpp"
#include "risk_sums.hpp"

namespace fissura {
namespace {

using StepKey = std::pair<StepOrder, double>;

/// Picks, as the points go by, the step that a case names, or else the last.
class StepChoice {
public:
  explicit StepChoice(const WeakestLinkCase& problem) : problem_(problem) {}

  [[nodiscard]] const std::optional<StepKey>& chosen() const { return chosen_; }
  [[nodiscard]] std::size_t steps() const { return seen_.size(); }

  /// Whether this is the best so far. If it has only now become that, `chosen` changes.
  bool offer(const StepKey& key, bool may_be_last) {
    if (key == chosen_ || !seen_.insert(key).second) {
      return key == chosen_;
    }
    bool better = may_be_last && (!chosen_ || key > *chosen_);
    if (problem_.step_number) {
      better = seen_.size() == *problem_.step_number;
    } else if (problem_.step) {
      const auto gap = [&](const StepKey& own) { return std::abs(own.second - *problem_.step); };
      const bool close = gap(key) <= 1e-6 * std::abs(*problem_.step);
      better = close && (!chosen_ || gap(key) < gap(*chosen_));
      tied_ = !better && (tied_ || (close && gap(key) == gap(chosen_.value_or(key))));
    }
    chosen_ = better ? key : chosen_;
    return better;
  }

  void check() const {
    if (tied_ || !chosen_) {
      throw InputError(problem_.step_place,
                       fmt::format("the field has {}; choose one of its {} by its place in the "
                                   "file with step_number, from 1",
                                   tied_ ? "several such steps" : "no such step", seen_.size()));
    }
  }

private:
  const WeakestLinkCase& problem_;
  std::set<StepKey> seen_;
  std::optional<StepKey> chosen_;
  bool tied_ = false;
};

void integrate_field(const WeakestLinkCase& problem, const EquivalentStress& equivalent,
                     ElementDetail detail, WeakestLink& result) {
  const WeibullLaw& law = result.law;
  Numbering numbering = Numbering::rows;
  StepChoice choice(problem);
  std::optional<RiskSums> sums;
  std::optional<StepKey> summed;
  FieldSink sink{[&](Numbering found) { numbering = found; }, {}, law.modulus};
  sink.point = [&](const FieldPoint& point) {
    if (!choice.offer({point.order, point.step}, true)) {
      return;
    }
    if (!sums || summed != choice.chosen()) {
      sums.emplace(law, equivalent, numbering, detail);
      summed = choice.chosen();
    }
    sums->add(point);
  };
  sink.wants = [&](double step, const StepOrder& order, bool last) {
    return choice.offer({order, step}, last);
  };
  sink.integrands = {
      [&](const Vector3& principal) { return equivalent.excess(principal, law.threshold); }};
  if (law.threshold > 0) { // Under another load, other parts of the field are over the threshold.
    sink.integrands.emplace_back(std::cref(equivalent));
  }
  result.field = problem.field.read(sink);
  choice.check();
  if (!sums || !summed) {
    throw InputError(problem.field.place, "the field has no points; check the file");
  }
  result.warnings = result.field.warnings;
  sums->conclude(result);
  if (numbering == Numbering::steps) {
    result.step = summed->second;
  }
  if (choice.steps() > 1 && !problem.step && !problem.step_number) {
    result.field.notes.push_back(fmt::format(
        "the field has several steps and the last, {:g}, is used; choose another with step",
        summed->second));
  }
  if (problem.field.is_specimen) {
    result.riskiest.clear();
    result.warnings.clear();
  }
}

/// The scale at which a specimen's mean strength is the measured one.
double scale_from_specimen(const MeasuredStrength& measured, WeibullLaw law,
                           const EquivalentStress& equivalent) {
  const auto excess = [&](double scale) {
    law.scale = scale;
    WeakestLink result{.law = law, .target_probability = 0.5};
    integrate_field({law, measured.specimen}, equivalent, ElementDetail::riskiest, result);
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
  const EquivalentStress equivalent(problem.law.criterion, problem.law.modulus,
                                    problem.law.poisson_ratio);
  if (problem.measured) {
    result.law.scale = scale_from_specimen(*problem.measured, problem.law, equivalent);
  }
  if (problem.singularity) {
    result.ring = singular_ring(*problem.singularity, result.law);
  }
  integrate_field(problem, equivalent, detail, result);
  return result;
}

} // namespace fissura
