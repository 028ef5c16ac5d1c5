#include "risk_sums.hpp"

#include <algorithm>
#include <bit>

#include <fmt/core.h>

#include "fissura/base/quadrature.hpp"
#include "fissura/base/roots.hpp"

namespace fissura {
namespace {

constexpr std::size_t listed_elements = 10;

bool is_riskier(const ElementRisk& one, const ElementRisk& other) {
  return one.risk != other.risk ? one.risk > other.risk : one.element < other.element;
}

} // namespace

double risk_density(const WeibullLaw& law, double stress) {
  double sum = 0;
  for (const FlawTerm& term : law.terms) {
    sum += stress > law.threshold
               ? term.coefficient * std::pow((stress - law.threshold) / law.scale, term.exponent)
               : 0;
  }
  return std::min(sum / law.reference_volume, 1e290);
}

RiskSums::RiskSums(const WeibullLaw& law, const EquivalentStress& equivalent, Numbering numbering,
                   ElementDetail detail)
    : law_(law), equivalent_(equivalent),
      shifts_(law.threshold > 0 && equivalent.shifts_principals()),
      by_element_(numbering != Numbering::rows || detail == ElementDetail::all), detail_(detail),
      weibull_(law.modulus) {}

void RiskSums::add_to_band(const FieldPoint& point, double stress) {
  std::uint64_t key = std::bit_cast<std::uint64_t>(stress) >> 41;
  if (shifts_) {
    key = std::bit_cast<std::uint64_t>(point.principal[0]) >> 44;
    for (const double lesser : {point.principal[1], point.principal[2]}) {
      // Finer as it nears the largest.
      const double place = std::log1p(law_.modulus * (1 - lesser / point.principal[0]));
      key = key << 8 | static_cast<std::uint64_t>(std::min(8 * place, 255.0));
    }
  }
  Band& band = bands_[key];
  band.volume += point.volume;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    band.moments[axis] += point.volume * (shifts_ ? point.principal[axis] : stress);
  }
}

void RiskSums::add(const FieldPoint& point) {
  const double stress = equivalent_(point.principal);
  const double excess =
      shifts_ ? equivalent_.excess(point.principal, law_.threshold) : stress - law_.threshold;
  const double risk = point.volume * risk_density(law_, excess + law_.threshold);
  for (PowerSum* sum : {&first_, &second_, &weibull_}) {
    sum->add(excess, point.volume);
  }
  volume_ += point.volume;
  risk_ += risk;
  peak_ = std::max(peak_, stress);
  ++points_;
  if ((law_.threshold > 0 || law_.terms.size() > 1) && stress > 1e-4 * peak_ && point.volume > 0) {
    add_to_band(point, stress);
  }
  if (!by_element_) {
    keep_if_risky({point.element, risk, point.volume, stress, point.position});
    return;
  }
  if (latest_ == nullptr || latest_->element != point.element) {
    latest_ =
        &elements_
             .try_emplace(point.element, ElementRisk{point.element, 0, 0, stress, point.position})
             .first->second;
  }
  latest_->risk += risk;
  latest_->volume += point.volume;
  if (stress > latest_->peak_stress) {
    latest_->peak_stress = stress;
    latest_->position = point.position;
  }
}

void RiskSums::keep_if_risky(const ElementRisk& element) {
  if (element.risk > 0 &&
      (riskiest_.size() < listed_elements || is_riskier(element, riskiest_.back()))) {
    riskiest_.insert(std::ranges::upper_bound(riskiest_, element, is_riskier), element);
    riskiest_.resize(std::min(riskiest_.size(), listed_elements));
  }
}

double RiskSums::risk_at(double load_factor) const {
  double risk = 0;
  for (const auto& [key, band] : bands_) {
    Vector3 stresses = band.moments;
    for (double& stress : stresses) {
      stress *= load_factor / band.volume;
    }
    risk +=
        band.volume *
        risk_density(law_, shifts_ ? equivalent_.excess(stresses, law_.threshold) + law_.threshold
                                   : stresses[0]);
  }
  return risk;
}

double RiskSums::load_factor_for(double risk) const {
  if (bands_.empty()) {
    return law_.scale * std::pow(risk / law_.terms[0].coefficient, 1 / law_.modulus) /
           weibull_.weibull_stress(law_.reference_volume);
  }
  double high = (law_.threshold + law_.scale) / peak_;
  while (risk_at(high) < risk) {
    high *= 2;
  }
  return find_root(
      [&](double factor) { return std::log(std::clamp(risk_at(factor), 1e-300, 1e300) / risk); }, 0,
      high, 40);
}

/// The integral of the survival probability over the load.
double RiskSums::mean_load_factor() const {
  if (bands_.empty()) {
    return load_factor_for(1) * std::tgamma(1 + 1 / law_.modulus);
  }
  const std::vector<QuadraturePoint> rule = gauss_rule(8);
  double from = load_factor_for(1e-9);
  double mean = from;
  for (const double risk : {1e-5, 1e-3, 0.03, 0.3, 1.0, 3.0, 9.0, 25.0}) {
    const double to = load_factor_for(risk);
    mean += integrate(rule, from, to, [&](double factor) { return std::exp(-risk_at(factor)); });
    from = to;
  }
  return mean;
}

void RiskSums::rank_elements(WeakestLink& result) {
  for (const auto& [label, element] : elements_) {
    keep_if_risky(element);
    if (detail_ == ElementDetail::all) {
      result.elements.push_back(element);
    }
  }
  std::ranges::sort(result.elements, {}, &ElementRisk::element);
  result.riskiest = riskiest_;

  const std::size_t count = by_element_ ? elements_.size() : points_;
  const std::size_t few = std::min({riskiest_.size(), std::size_t{5}, count / 20});
  double carried = 0;
  for (std::size_t index = 0; index < few; ++index) {
    carried += riskiest_[index].risk;
  }
  if (carried > risk_ / 2) {
    result.warnings.push_back(fmt::format(
        "{} of {} elements carry {:.0f} % of the risk, so the result depends on the mesh. If they "
        "lie at a singularity of "
        "exponent p >= 2/m = {:.3g}, refining will show that a crack is certain to start there",
        few, count, 100 * carried / risk_, 2 / law_.modulus));
  }
}

void RiskSums::conclude(WeakestLink& result) {
  result.volume = volume_;
  result.peak_stress = peak_;
  result.risk = risk_;
  result.failure_probability = -std::expm1(-risk_);
  result.heterogeneity_1 = first_.relative() / volume_;
  result.heterogeneity_2 = second_.relative() / volume_;
  result.heterogeneity_m = weibull_.relative() / volume_;
  result.weibull_stress = weibull_.weibull_stress(law_.reference_volume);
  result.effective_volume = law_.terms.size() > 1 && risk_ > 0
                                ? risk_ / risk_density(law_, weibull_.peak() + law_.threshold)
                                : weibull_.relative();
  const bool loaded = !bands_.empty() || weibull_.relative() > 0;
  result.load_factor = loaded ? load_factor_for(-std::log1p(-result.target_probability)) : HUGE_VAL;
  result.mean_strength = loaded ? peak_ * mean_load_factor() : HUGE_VAL;
  rank_elements(result);
}

} // namespace fissura
