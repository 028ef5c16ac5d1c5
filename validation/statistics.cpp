#include "fissura/validation/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "fissura/base/require.hpp"

namespace fissura {
namespace {

void check_comparison(const Comparison& comparison) {
  const std::size_t size = comparison.counts.size();
  require(size > 0, "there are no counts to compare; give at least the whole");
  require_size("expected", comparison.expected.size(), size, "count");
  if (!comparison.error.empty()) {
    require_size("error", comparison.error.size(), size, "count");
  }
  require(std::ranges::is_sorted(comparison.counts, std::greater()),
          "the counts rise; give for each cell the sum of it and all after it");
}

} // namespace

std::optional<Outcome> chi_square_test(const Comparison& comparison) {
  check_comparison(comparison);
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
    outcome.bias += slack * slack / mean;
  }
  const auto freedom = static_cast<double>(outcome.size);
  if (outcome.size == 0 || outcome.bias > 0.1 * std::sqrt(2 * freedom)) {
    return std::nullopt;
  }
  outcome.p_value = chi_square_tail(outcome.statistic, freedom);
  return outcome;
}

Outcome band_test(const Comparison& comparison) {
  check_comparison(comparison);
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
    if (const double found = binomial_deviance(count, size, nearest); found > worst) {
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
