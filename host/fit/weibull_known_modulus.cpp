#include "weibull_known_modulus.hpp"

#include <algorithm>

#include "fissura/base/errors.hpp"
#include "fissura/base/roots.hpp"
#include "weibull_likelihood.hpp"

namespace fissura {
namespace {

/// The total risk under which the `failures`-th is still to come with this chance.
double risk_before_failure(double failures, double chance) {
  constexpr double least_risk = 1e-300;
  const auto excess = [&](double risk) { return chi_square_tail(2 * risk, 2 * failures) - chance; };
  if (excess(least_risk) < 0) {
    return 0;
  }
  constexpr double far_beyond = 100;
  return find_positive_root(excess, least_risk, 2 * failures + far_beyond, 1e-12);
}

} // namespace

// Raised to the modulus, strengths are exponential, so failures come as a Poisson process in the
// specimens' total risk. The bounds are Garwood's: where tests were stopped between two failures,
// the lower one allows for the next having been just about to come.
Estimate scale_at_known_modulus(const BracketSeries& series, double modulus, double confidence) {
  const std::vector<Bracket>& brackets = series.brackets;
  const double tail = (1 - confidence) / 2;
  if (failures_in(brackets) == 0) {
    const double largest = brackets.back().low;
    double exposure = 0;
    for (const Bracket& survivor : brackets) {
      exposure += survivor.count * std::exp(modulus * (survivor.low - largest));
    }
    return {NAN, {std::exp(largest + std::log(exposure / -std::log(tail)) / modulus), HUGE_VAL}};
  }
  if (std::ranges::none_of(brackets, &Bracket::has_low)) {
    throw InputError("every specimen was found broken, so nothing bounds the scale from below; "
                     "add tests at lower values");
  }
  const WeibullEstimate best = weibull_at_modulus({&series, 1}, modulus);
  if (!std::isfinite(best.likelihood)) {
    throw InputError("these values scatter far too widely for that modulus; assume a lower one");
  }
  const double failures = effective_failures({&series, 1}, best);
  const bool ends_at_failure = std::ranges::all_of(brackets, [&](const Bracket& bracket) {
    return bracket.is_exact() || (!bracket.broke() && brackets.size() > 1 &&
                                  bracket.low == brackets[brackets.size() - 2].high);
  });
  const auto scale_at = [&](double risk) {
    return std::exp(best.log_scale + std::log(failures / risk) / modulus);
  };
  return {std::exp(best.log_scale),
          {scale_at(risk_before_failure(ends_at_failure ? failures : failures + 1, tail)),
           scale_at(risk_before_failure(failures, 1 - tail))}};
}

std::vector<SurvivedLevel> survived_levels(const std::vector<Measurement>& survivors,
                                           double confidence) {
  std::vector<SurvivedLevel> levels;
  for (const std::size_t rank : {std::size_t{0}, survivors.size() / 2, survivors.size() - 1}) {
    const double value = survivors[rank].value;
    if (levels.empty() || value > levels.back().value) {
      const auto reached = static_cast<std::size_t>(
          survivors.end() - std::ranges::lower_bound(survivors, value, {}, &Measurement::value));
      levels.push_back({value, reached, binomial_interval(0, reached, confidence).high});
    }
  }
  return levels;
}

} // namespace fissura
