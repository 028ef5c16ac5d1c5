#pragma once

#include <cstddef>
#include <cstdint>

namespace fissura {

struct Interval {
  double low = 0, high = 0;
};

/// The interval is one of 95 % for samples, and the error bounds for a solution. The value is NaN
/// where there are only bounds.
struct Estimate {
  double value = 0;
  Interval interval;
};

/// P(at least `successes` in `trials`).
double binomial_tail(std::uint64_t successes, std::uint64_t trials, double probability);

/// Twice the log-likelihood ratio of `successes` in `trials` against a probability.
double binomial_deviance(double successes, double trials, double probability);

/// Clopper and Pearson's two-sided interval, which still says something at zero successes.
Interval binomial_interval(std::uint64_t successes, std::uint64_t trials, double confidence = 0.95);

/// Ranks, from 1, among so many sorted samples. The quantile lies between those samples at least
/// 95 % of the time, whatever the distribution. A rank of 0, or one past the last, is no limit.
struct RankInterval {
  std::uint64_t low = 0, high = 0;
};
RankInterval quantile_ranks(std::uint64_t samples, double probability);

/// How often the least of so many independent p-values is this small, by Šidák's rule.
double chance_of_least(double p_value, std::size_t tests);

double chi_square_tail(double statistic, double degrees_of_freedom);
double standard_normal_quantile(double probability);
/// For a probability above one half.
double student_quantile(double probability, double degrees_of_freedom);

} // namespace fissura
