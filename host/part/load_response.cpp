#include "load_response.hpp"

#include <algorithm>
#include <map>

#include "fissura/base/quadrature.hpp"
#include "fissura/base/roots.hpp"

namespace fissura {
namespace {

constexpr int curve_points = 48;
constexpr double largest_load_factor = 1e30;

class LoadCurve {
public:
  explicit LoadCurve(const std::vector<const RiskSums*>& sums)
      : sums_(sums), power_(sums.size() == 1 ? sums[0]->only_power() : std::nullopt) {
    for (const RiskSums* own : sums) {
      usual_ = std::min(usual_, own->usual_load_factor());
    }
  }

  [[nodiscard]] bool is_loaded() const { return std::isfinite(usual_); }

  [[nodiscard]] double risk_at(double factor) const {
    double risk = 0;
    for (const RiskSums* own : sums_) {
      risk += own->risk_at(factor);
    }
    return risk;
  }

  [[nodiscard]] double factor_for(double risk) const {
    if (power_) {
      return usual_ * std::pow(risk, 1 / *power_);
    }
    double high = usual_;
    while (risk_at(high) < risk) {
      high *= 2;
    }
    return find_root(
        [&](double factor) { return std::log(std::clamp(risk_at(factor), 1e-300, 1e300) / risk); },
        0, high, 40);
  }

  /// The integral of the survival probability over the load.
  [[nodiscard]] double mean_factor() const {
    if (power_) {
      return usual_ * std::tgamma(1 + 1 / *power_);
    }
    const std::vector<QuadraturePoint> rule = gauss_rule(8);
    double from = factor_for(1e-9);
    double mean = from;
    for (const double risk : {1e-5, 1e-3, 0.03, 0.3, 1.0, 3.0, 9.0, 25.0}) {
      const double to = factor_for(risk);
      mean += integrate(rule, from, to, [&](double factor) { return std::exp(-risk_at(factor)); });
      from = to;
    }
    return mean;
  }

private:
  const std::vector<const RiskSums*>& sums_;
  std::optional<double> power_;
  double usual_ = HUGE_VAL;
};

} // namespace

void add_load_response(const std::vector<const RiskSums*>& sums, WeakestLink& result) {
  const LoadCurve curve(sums);
  result.load_factor = result.mean_strength = HUGE_VAL;
  if (!curve.is_loaded()) {
    return;
  }
  const double target = -std::log1p(-result.target_probability);
  result.load_factor = curve.factor_for(target);
  result.mean_strength = result.peak_stress * curve.mean_factor();
  const double from =
      curve.factor_for(std::clamp(std::min(result.risk, target), 1e-12, 1e-2) / 100);
  const double to = curve.factor_for(5);
  for (int point = 0; point <= curve_points; ++point) {
    result.load_factors.push_back(std::lerp(from, to, static_cast<double>(point) / curve_points));
    result.failure_by_load.push_back(-std::expm1(-curve.risk_at(result.load_factors.back())));
  }
}

// The risk is convex in the factor, so it rises through the target once. Its root of the order of
// the modulus is nearly straight, and a few readings find that.
void add_main_load_factor(const std::function<double(double)>& risk_at, double modulus,
                          WeakestLink& result) {
  constexpr int bits = 20;
  result.mean_strength = NAN;
  result.field.notes.emplace_back("no mean strength is given, since with added loads the stress "
                                  "does not scale with one factor");
  const double target = -std::log1p(-result.target_probability);
  std::map<double, double> risks{{1, result.risk}};
  const auto excess = [&](double factor) {
    if (!risks.contains(factor)) {
      risks[factor] = risk_at(factor);
    }
    return std::min(std::pow(risks[factor] / target, 1 / modulus), Bounds::huge) - 1;
  };
  if (excess(0) >= 0) {
    result.load_factor = 0;
    result.field.notes.emplace_back("the added loads alone are past the target probability");
    return;
  }
  double low = 0;
  double high = 1;
  while (excess(high) < 0) {
    if (high > largest_load_factor) {
      result.load_factor = HUGE_VAL;
      return;
    }
    low = high;
    high *= 2 * std::sqrt(high); // Ever faster, since each try is a reading.
  }
  result.load_factor = find_root(excess, low, high, bits);
}

double least_proof_factor(const std::function<double(double)>& risk_after, double target) {
  constexpr int halvings = 24;
  double high = 1;
  while (risk_after(high) > target && high < largest_load_factor) {
    high *= 2;
  }
  double low = 0;
  for (int halving = 0; halving < halvings; ++halving) {
    (risk_after((low + high) / 2) > target ? low : high) = (low + high) / 2;
  }
  return high;
}

ProofAdvice advise_proof(const std::vector<const RiskSums*>& sums, const LoadHistory* loads,
                         double time, double target_probability) {
  const LoadCurve curve(sums);
  std::optional<LoadHistory> service;
  if (loads != nullptr) {
    service = loads->untested();
  }
  ProofAdvice advice{.time = time};
  const auto risk_after = [&](double factor) {
    double risk = service ? 0 : std::max(curve.risk_at(1) - curve.risk_at(factor), 0.0);
    for (std::size_t own = 0; service && own < sums.size(); ++own) {
      risk += sums[own]->spectrum().in_service(*service, time, {}, factor);
    }
    return std::min(risk, 1e300);
  };
  const double target = -std::log1p(-target_probability);
  if (!curve.is_loaded() || risk_after(0) <= target) {
    return advice;
  }
  const double high = least_proof_factor(risk_after, target);
  advice.factor = high;
  advice.lost = -std::expm1(-curve.risk_at(high));
  for (int point = 0; point <= curve_points; ++point) {
    const double factor = high * std::lerp(0.7, 1.18, static_cast<double>(point) / curve_points);
    advice.factors.push_back(factor);
    advice.losses.push_back(-std::expm1(-curve.risk_at(factor)));
    advice.survivors.push_back(-std::expm1(-risk_after(factor)));
  }
  return advice;
}

} // namespace fissura
