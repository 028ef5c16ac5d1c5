#include "fissura/base/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "fissura/base/roots.hpp"
#include "fissura/base/special_functions.hpp"
#include "require.hpp"

namespace fissura {
namespace {

/// Twice the log-likelihood ratio of `count` against `mean`, for one of the two outcomes.
double deviance_part(double count, double mean) {
  if (count == 0 || mean <= 0) {
    return count == 0 ? 2 * mean : HUGE_VAL;
  }
  const double excess = (count - mean) / mean;
  return 2 * (count * (std::abs(excess) < 0.5 ? std::log1p(excess) : std::log(count / mean)) -
              (count - mean));
}

/// Where `excess` crosses zero between the share of successes and 0 or 1, as `side` is -1 or 1.
/// Wilson's limit is close to that, and is tried first to narrow the search.
template <class Excess>
double limit_near_wilsons(std::uint64_t successes, std::uint64_t trials, double tail, double side,
                          Excess&& excess) {
  const double z = -standard_normal_quantile(tail);
  const auto size = static_cast<double>(trials);
  const double count = static_cast<double>(successes) + side / 2;
  const double wilson =
      (count + z * z / 2 + side * z * std::sqrt(count * (1 - count / size) + z * z / 4)) /
      (size + z * z);
  const double slack = std::exp(z * z / (2 * count + 2) + 1e-9);
  double low = wilson / slack;
  double high = std::min(wilson * slack, 1.0);
  while (excess(low) > 0) {
    low /= 100;
  }
  while (high < 1 && excess(high) < 0) {
    high = std::min(2 * high, 1.0);
  }
  return find_root(excess, low, high, 36);
}

double lower_limit(std::uint64_t successes, std::uint64_t trials, double tail) {
  if (successes == 0) {
    return 0;
  }
  return limit_near_wilsons(successes, trials, tail, -1, [&](double probability) {
    return binomial_tail(successes, trials, probability) - tail;
  });
}

double upper_limit(std::uint64_t successes, std::uint64_t trials, double tail) {
  if (successes > trials / 2) {
    return 1 - lower_limit(trials - successes, trials, tail);
  }
  return limit_near_wilsons(successes, trials, tail, 1, [&](double probability) {
    return binomial_tail(successes + 1, trials, probability) - (1 - tail);
  });
}

} // namespace

double binomial_deviance(double successes, double trials, double probability) {
  return std::max(0.0, deviance_part(successes, trials * probability) +
                           deviance_part(trials - successes, trials * (1 - probability)));
}

double binomial_tail(std::uint64_t successes, std::uint64_t trials, double probability) {
  if (successes == 0 || probability >= 1 || probability <= 0) {
    return successes == 0 || probability >= 1 ? 1 : 0;
  }
  const auto count = static_cast<double>(successes);
  const auto size = static_cast<double>(trials);
  const auto others = static_cast<double>(trials - successes);
  if (std::min(count, others) > 1e5) { // The signed root of the deviance is normal to 1e-3.
    const double z = std::copysign(std::sqrt(binomial_deviance(count - 0.5, size, probability)),
                                   count - 0.5 - size * probability);
    return std::erfc(z / std::numbers::sqrt2) / 2;
  }
  if (size > 1e12) { // Poisson's limit, to 1e-7.
    return count < others ? gamma_below(count, size * probability)
                          : gamma_above(others + 1, size * (1 - probability));
  }
  return beta_below(count, others + 1, probability);
}

Interval binomial_interval(std::uint64_t successes, std::uint64_t trials, double confidence) {
  require_within("confidence", confidence, bounds::fraction);
  require(successes <= trials, "there are more successes than trials; give them in that order");
  const double tail = (1 - confidence) / 2;
  return trials == 0
             ? Interval{0, 1}
             : Interval{lower_limit(successes, trials, tail), upper_limit(successes, trials, tail)};
}

RankInterval quantile_ranks(std::uint64_t samples, double probability) {
  require_within("probability", probability, bounds::probability);
  const double mean = static_cast<double>(samples) * probability;
  const double reach = 1.96 * std::sqrt(mean * (1 - probability)) + 1;
  RankInterval ranks{static_cast<std::uint64_t>(std::max(mean - reach, 0.0)),
                     std::min(static_cast<std::uint64_t>(mean + reach) + 2, samples + 1)};
  // That errs on the wide side by a rank or two, which matters only among few samples. The sample
  // of rank r is at or below the quantile if at least r samples are.
  while (reach < 20 && ranks.low < samples &&
         binomial_tail(ranks.low + 1, samples, probability) >= 0.975) {
    ++ranks.low;
  }
  while (reach < 20 && binomial_tail(ranks.high - 1, samples, probability) <= 0.025) {
    --ranks.high;
  }
  return ranks;
}

double chance_of_least(double p_value, std::size_t tests) {
  return -std::expm1(static_cast<double>(tests) * std::log1p(-p_value));
}

double chi_square_tail(double statistic, double degrees_of_freedom) {
  return statistic > 1e4 * degrees_of_freedom ? 0
                                              : gamma_above(degrees_of_freedom / 2, statistic / 2);
}

double standard_normal_quantile(double probability) {
  return -std::numbers::sqrt2 * inverse_erfc(2 * probability);
}

double student_quantile(double probability, double degrees_of_freedom) {
  const auto excess = [&](double t) {
    return 1 -
           beta_below(degrees_of_freedom / 2, 0.5,
                      degrees_of_freedom / (degrees_of_freedom + t * t)) /
               2 -
           probability;
  };
  return find_root(excess, 0, 1e9);
}

} // namespace fissura
