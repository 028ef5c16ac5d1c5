#include "fissura/validation/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include "fissura/model/roots.hpp"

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

double deviance(double successes, double trials, double probability) {
  return std::max(0.0, deviance_part(successes, trials * probability) +
                           deviance_part(trials - successes, trials * (1 - probability)));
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

double binomial_tail(std::uint64_t successes, std::uint64_t trials, double probability) {
  if (successes == 0 || probability >= 1 || probability <= 0) {
    return successes == 0 || probability >= 1 ? 1 : 0;
  }
  const auto count = static_cast<double>(successes);
  const auto size = static_cast<double>(trials);
  const auto others = static_cast<double>(trials - successes);
  if (std::min(count, others) > 1e5) { // The signed root of the deviance is normal to 1e-3.
    const double z = std::copysign(std::sqrt(deviance(count - 0.5, size, probability)),
                                   count - 0.5 - size * probability);
    return std::erfc(z / std::numbers::sqrt2) / 2;
  }
  if (size > 1e12) { // Poisson's limit, to 1e-7.
    return count < others ? boost::math::gamma_p(count, size * probability)
                          : boost::math::gamma_q(others + 1, size * (1 - probability));
  }
  return boost::math::ibeta(count, others + 1, probability);
}

Interval binomial_interval(std::uint64_t successes, std::uint64_t trials, double confidence) {
  const double tail = (1 - confidence) / 2;
  return {lower_limit(successes, trials, tail), upper_limit(successes, trials, tail)};
}

double chi_square_tail(double statistic, double degrees_of_freedom) {
  return statistic > 1e4 * degrees_of_freedom
             ? 0
             : boost::math::gamma_q(degrees_of_freedom / 2, statistic / 2);
}

double standard_normal_quantile(double probability) {
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * probability);
}

double student_quantile(double probability, double degrees_of_freedom) {
  const auto excess = [&](double t) {
    return 1 -
           boost::math::ibeta(degrees_of_freedom / 2, 0.5,
                              degrees_of_freedom / (degrees_of_freedom + t * t)) /
               2 -
           probability;
  };
  return find_root(excess, 0, 1e9);
}

std::optional<Outcome> chi_square_test(const Comparison& comparison) {
  constexpr double least_expected = 30;
  const auto trials = static_cast<double>(comparison.counts[0]);
  std::vector<std::size_t> cuts{0};
  for (std::size_t entry = 1; entry < comparison.counts.size(); ++entry) {
    if (trials * (comparison.expected[cuts.back()] - comparison.expected[entry]) >=
            least_expected &&
        trials * comparison.expected[entry] >= least_expected) {
      cuts.push_back(entry);
    }
  }
  Outcome outcome{0, cuts.size() - 1, 1};
  double bias = 0;
  for (std::size_t cell = 0; cell < cuts.size(); ++cell) {
    const auto beyond = [&](auto values) {
      return cell + 1 < cuts.size() ? values[cuts[cell + 1]] : 0;
    };
    const double mean = trials * (comparison.expected[cuts[cell]] - beyond(comparison.expected));
    const auto found =
        static_cast<double>(comparison.counts[cuts[cell]] - beyond(comparison.counts));
    const double slack = comparison.error.empty()
                             ? 0
                             : trials * (comparison.error[cuts[cell]] + beyond(comparison.error));
    outcome.statistic += (found - mean) * (found - mean) / mean;
    bias += slack * slack / mean;
  }
  const auto freedom = static_cast<double>(outcome.size);
  if (outcome.size == 0 || bias > 0.1 * std::sqrt(2 * freedom)) {
    return std::nullopt;
  }
  outcome.p_value = chi_square_tail(outcome.statistic, freedom);
  return outcome;
}

Outcome band_test(const Comparison& comparison) {
  const std::uint64_t trials = comparison.counts[0];
  const auto size = static_cast<double>(trials);
  Outcome outcome;
  double worst = 0;
  std::uint64_t worst_count = 0;
  double worst_probability = 1;
  for (std::size_t entry = 1; entry < comparison.counts.size(); ++entry) {
    const double error = comparison.error.empty() ? 0 : comparison.error[entry];
    const auto count = static_cast<double>(comparison.counts[entry]);
    const double nearest = std::clamp(std::clamp(count / size, comparison.expected[entry] - error,
                                                 comparison.expected[entry] + error),
                                      0.0, 1.0);
    outcome.size += comparison.expected[entry] > 0 ? 1 : 0;
    if (const double found = deviance(count, size, nearest); found > worst) {
      const bool too_many = count > size * nearest;
      worst = found;
      worst_count = too_many ? comparison.counts[entry] : trials - comparison.counts[entry];
      worst_probability = too_many ? nearest : 1 - nearest;
    }
  }
  outcome.statistic = std::sqrt(std::min(worst, 1e300));
  const auto tails = 2 * static_cast<double>(std::max<std::size_t>(outcome.size, 1));
  outcome.p_value = std::min(1.0, tails * binomial_tail(worst_count, trials, worst_probability));
  return outcome;
}

} // namespace fissura
