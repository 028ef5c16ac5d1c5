#include "weibull_likelihood.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "fissura/base/roots.hpp"

namespace fissura {

WeibullProfile weibull_profile(std::span<const SizedStrengths> series, double modulus) {
  // Strengths are taken relative to the largest, so that their powers cannot overflow.
  double largest = -HUGE_VAL;
  for (const SizedStrengths& own : series) {
    largest = std::max(largest, std::ranges::max(own.strengths, {}, &LogStrength::value).value);
  }
  double risks = 0;
  double logs_by_risk = 0;
  double failures = 0;
  double failure_logs = 0;
  double failure_log_risks = 0;
  for (const SizedStrengths& own : series) {
    for (const LogStrength& strength : own.strengths) {
      const double log = strength.value - largest;
      const double log_risk = own.log_size + modulus * log;
      const double risk = std::exp(log_risk);
      risks += risk;
      logs_by_risk += risk * log;
      if (!strength.censored) {
        ++failures;
        failure_logs += log;
        failure_log_risks += log_risk;
      }
    }
  }
  return {.modulus = modulus,
          .log_scale = largest + std::log(risks / failures) / modulus,
          .likelihood = failure_log_risks + failures * std::log(modulus * failures / risks),
          .slope = 1 / modulus + failure_logs / failures - logs_by_risk / risks};
}

WeibullProfile most_likely_weibull(std::span<const LogStrength> strengths) {
  const std::array series{SizedStrengths{strengths}};
  const auto slope = [&](double modulus) { return weibull_profile(series, modulus).slope; };
  // The slope falls from infinity to below 0, so doubling brackets its only root. The mean log of
  // the failures is within the range of all, so at 1/range the slope is still above 0.
  const auto [least, most] = std::ranges::minmax(strengths, {}, &LogStrength::value);
  double high = 2 / (most.value - least.value);
  while (slope(high) > 0) {
    high *= 2;
  }
  constexpr int bits = 40;
  return weibull_profile(series, find_root(slope, high / 2, high, bits));
}

} // namespace fissura
