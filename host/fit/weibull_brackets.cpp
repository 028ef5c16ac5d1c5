#include "weibull_brackets.hpp"

#include <algorithm>
#include <tuple>

namespace fissura {
namespace {

/// In the logarithm. Rounding errors would swamp the probability of a narrower bracket.
constexpr double narrowest_bracket = 1e-9;

Bracket bracket_of(const Measurement& measurement) {
  const double log = std::log(measurement.value);
  if (measurement.censored) {
    return {log, HUGE_VAL};
  }
  const double low = measurement.survived ? std::log(*measurement.survived) : log;
  return {log - low < narrowest_bracket ? log : low, log};
}

} // namespace

std::vector<Bracket> joined_brackets(std::vector<Bracket> brackets) {
  std::ranges::sort(brackets, {}, [](const Bracket& one) {
    return std::tuple(one.last_seen(), one.high, one.low);
  });
  std::vector<Bracket> joined;
  for (const Bracket& bracket : brackets) {
    if (!joined.empty() && joined.back().low == bracket.low && joined.back().high == bracket.high) {
      joined.back().count += bracket.count;
    } else {
      joined.push_back(bracket);
    }
  }
  return joined;
}

std::vector<Bracket> brackets_of(const std::vector<Measurement>& measurements) {
  std::vector<Bracket> brackets(measurements.size());
  std::ranges::transform(measurements, brackets.begin(), bracket_of);
  return joined_brackets(std::move(brackets));
}

double failures_in(std::span<const Bracket> brackets) {
  double failures = 0;
  for (const Bracket& bracket : brackets) {
    failures += bracket.broke() ? bracket.count : 0;
  }
  return failures;
}

double failures_in(WeibullSample sample) {
  double failures = 0;
  for (const BracketSeries& series : sample) {
    failures += failures_in(series.brackets);
  }
  return failures;
}

bool shows_scatter(std::span<const Bracket> brackets) {
  double first_broken = HUGE_VAL;
  double last_whole = -HUGE_VAL;
  double last_measured = -HUGE_VAL;
  bool all_measured = true;
  for (const Bracket& bracket : brackets) {
    first_broken = std::min(first_broken, bracket.high);
    last_whole = std::max(last_whole, bracket.low);
    if (bracket.is_exact()) {
      last_measured = std::max(last_measured, bracket.high);
    } else if (bracket.broke()) {
      all_measured = false;
    }
  }
  return failures_in(brackets) >= least_weibull_failures &&
         (all_measured ? last_measured : last_whole) - first_broken >= narrowest_bracket;
}

} // namespace fissura
