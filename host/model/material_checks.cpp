#include <cmath>

#include "checks.hpp"
#include "fissura/base/kinds.hpp"
#include "fissura/base/require.hpp"
#include "ranges.hpp"

namespace fissura {
namespace {

// Laws of toughness and of flaw size share their forms. `name` is "toughness" or the like.

void check_span(const std::string& name, double min, double max) {
  require_within(name + ".min", min, bounds::not_negative);
  require_within(name + ".max", max, bounds::positive);
  require(max > min, name + ".max is not above min; raise it, or give one constant value");
}

template <class Law> void check_weibull(const std::string& name, const Law& law) {
  require_within(name + ".modulus", law.modulus, toughness_moduli);
  require_within(name + ".scale", law.scale, bounds::positive);
  require_within(name + ".min", law.min, bounds::not_negative);
}

template <class Law> void check_lognormal(const std::string& name, const Law& law) {
  require_within(name + ".median", law.median, bounds::positive);
  require_within(name + ".sigma", law.sigma, lognormal_sigmas);
}

void check_samples(const std::string& name, const std::vector<double>& values) {
  require(!values.empty(), name + ".values is empty; give at least one");
  require_each(name + ".values", values, bounds::positive);
  require_rising(name + ".values", values, Ties::allowed);
}

template <class Law> void check_cdf(const std::string& name, const Law& law) {
  constexpr double rounding = 1e-14; // Of a sum of shares.
  require(law.values.size() >= 2, name + ".values needs at least two; add the others");
  require_size(name + ".probabilities", law.probabilities.size(), law.values.size(), "value");
  require_each(name + ".values", law.values, bounds::not_negative);
  require_rising(name + ".values", law.values, Ties::allowed);
  require_rising(name + ".probabilities", law.probabilities, Ties::allowed);
  require(law.probabilities.front() == 0 && std::abs(law.probabilities.back() - 1) < rounding,
          name + ".probabilities must run from 0 to 1, and tails are never guessed; add them");
  for (std::size_t row = 0; row < law.values.size() && law.values[row] == 0; ++row) {
    require(law.probabilities[row] == 0, name + " of 0 must have probability 0; raise it");
  }
}

void check_law(const BetaToughness& law) {
  require_within("toughness.alpha", law.alpha, beta_shapes);
  require_within("toughness.beta", law.beta, beta_shapes);
  check_span("toughness", law.min, law.max);
}

void check_law(const WeibullToughness& law) { check_weibull("toughness", law); }

void check_law(const LognormalToughness& law) { check_lognormal("toughness", law); }

void check_law(const UniformToughness& law) { check_span("toughness", law.min, law.max); }

void check_law(const NormalToughness& law) {
  require_within("toughness.mean", law.mean, bounds::positive);
  require_within("toughness.deviation", law.deviation, bounds::positive);
}

void check_law(const ConstantToughness& law) {
  require_within("toughness.value", law.value, bounds::positive);
}

void check_law(const SampledToughness& law) { check_samples("toughness", law.values); }

void check_law(const TabulatedToughness& law) { check_cdf("toughness", law); }

void check_sizes(const std::string& name, const LognormalSizes& law) {
  check_lognormal(name, law);
  require_within(name + ".min", law.min, bounds::not_negative);
}

void check_sizes(const std::string& name, const WeibullSizes& law) { check_weibull(name, law); }

void check_sizes(const std::string& name, const ParetoSizes& law) {
  require_within(name + ".exponent", law.exponent, pareto_exponents);
  require_within(name + ".min", law.min, bounds::positive);
}

void check_sizes(const std::string& name, const UniformSizes& law) {
  check_span(name, law.min, law.max);
}

void check_sizes(const std::string& name, const SampledSizes& law) {
  check_samples(name, law.values);
}

void check_sizes(const std::string& name, const TabulatedSizes& law) { check_cdf(name, law); }

void check_speed_table(const Growth& growth) {
  constexpr double rounding = 1e-9;
  require(growth.ratios.size() >= 2, "growth.ratios needs at least two; add the others");
  require_size("growth.speeds", growth.speeds.size(), growth.ratios.size(), "ratio");
  require_each("growth.ratios", growth.ratios, bounds::not_negative);
  require_rising("growth.ratios", growth.ratios, Ties::refused);
  require_each("growth.speeds", growth.speeds, bounds::finite_positive);
  require_rising("growth.speeds", growth.speeds, Ties::allowed);
  require(growth.ratios.front() <= growth.threshold_ratio && growth.ratios.back() >= 1 - rounding,
          "growth.ratios must span threshold_ratio to 1; extend the table, or raise the threshold");
}

} // namespace

void check_toughness(const Toughness& toughness, double max_deflection) {
  std::visit([](const auto& law) { check_law(law); }, toughness);
  require_within("max_deflection, in radians,", max_deflection, deflections);
}

void check_flaw_sizes(const std::string& name, const FlawSizes& sizes) {
  std::visit([&](const auto& law) { check_sizes(name, law); }, sizes);
}

void check_microstructure(const Material& material) {
  require_within("grain_size", material.grain_size, bounds::positive);
  if (name_of(material.grain_lengths).empty()) {
    unknown_kind();
  }
  require_within("correlation_length", material.correlation_length, bounds::not_negative);
  require(material.correlation_length <= limits::correlated_grains * material.grain_size,
          "correlation_length is past the limit of 1e6 grain sizes; give both in metres");
  const Growth& growth = material.growth;
  require_within("growth.threshold_ratio", growth.threshold_ratio, threshold_ratios);
  require_within("growth.specimen_toughness", growth.specimen_toughness, bounds::not_negative);
  if (growth.is_tabulated()) {
    check_speed_table(growth);
  } else {
    require_within("growth.velocity", growth.velocity, bounds::finite_positive);
    require_within("growth.exponent", growth.exponent, growth_exponents);
  }
}

} // namespace fissura
