#include "fissura/base/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "fissura/base/roots.hpp"
#include "fissura/base/special_functions.hpp"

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

double lower_limit(std::uint64_t successes, std::uint64_t trials, double tail) {
  if (successes == 0) {
    return 0;
  }
  const double share = static_cast<double>(successes) / static_cast<double>(trials);
  const auto excess = [&](double log_ratio) {
    return binomial_tail(successes, trials, share * std::exp(log_ratio)) - tail;
  };
  return share * std::exp(find_root(excess, -40, 0, 40));
}

double upper_limit(std::uint64_t successes, std::uint64_t trials, double tail) {
  if (successes > trials / 2) {
    return 1 - lower_limit(trials - successes, trials, tail);
  }
  const double most =
      std::min(1.0, (2 * static_cast<double>(successes) + 100) / static_cast<double>(trials));
  const auto excess = [&](double probability) {
    return 1 - binomial_tail(successes + 1, trials, probability) - tail;
  };
  return find_root(excess, 0, most, 40);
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
  const double tail = (1 - confidence) / 2;
  return {lower_limit(successes, trials, tail), upper_limit(successes, trials, tail)};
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
