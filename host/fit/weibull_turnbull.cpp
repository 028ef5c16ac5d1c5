#include "weibull_turnbull.hpp"

#include <algorithm>

#include "fissura/base/progress.hpp"

namespace fissura {
namespace {

/// A share can lie only between a lower end and an upper end that follows it at once.
std::vector<TurnbullStep> innermost_stretches(const std::vector<Bracket>& brackets) {
  // At one value: a measured strength starts, then brackets end, then those above it start.
  enum class End : std::uint8_t { measured, upper, lower };
  std::vector<std::pair<double, End>> ends;
  for (const Bracket& bracket : brackets) {
    ends.emplace_back(bracket.low, bracket.is_exact() ? End::measured : End::lower);
    ends.emplace_back(bracket.high, End::upper);
  }
  std::ranges::sort(ends);
  std::vector<TurnbullStep> steps;
  for (std::size_t index = 1; index < ends.size(); ++index) {
    if (ends[index].second == End::upper && ends[index - 1].second != End::upper) {
      steps.push_back({ends[index - 1].first, ends[index].first, 0});
    }
  }
  return steps;
}

} // namespace

// Each round shares every specimen out among the steps in its bracket, in proportion to their
// shares so far.
std::vector<TurnbullStep> turnbull_steps(const std::vector<Bracket>& brackets) {
  std::vector<TurnbullStep> steps = innermost_stretches(brackets);
  const auto steps_up_to = [&](double log) {
    return static_cast<std::size_t>(std::ranges::upper_bound(steps, log, {}, &TurnbullStep::high) -
                                    steps.begin());
  };
  std::vector<std::pair<std::size_t, std::size_t>> spans;
  double specimens = 0;
  for (const Bracket& bracket : brackets) {
    const std::size_t end = steps_up_to(bracket.high);
    spans.emplace_back(bracket.is_exact() ? end - 1 : steps_up_to(bracket.low), end);
    specimens += bracket.count;
    TurnbullStep& last = steps[end - 1];
    last.is_bracket = last.is_bracket || (last.low == bracket.low && last.high == bracket.high);
  }
  for (TurnbullStep& step : steps) {
    step.share = 1 / static_cast<double>(steps.size());
  }
  // The rounds settle slowly, but a long list is soon right to within what a chart can show.
  const std::size_t most_rounds = std::clamp<std::size_t>(50000000 / brackets.size(), 50, 2000);
  constexpr double settled = 1e-4; // Of one specimen.
  double change = 1;
  for (std::size_t round = 0; round < most_rounds && change * specimens > settled; ++round) {
    check_in();
    std::vector<double> below{0};
    for (const TurnbullStep& step : steps) {
      below.push_back(below.back() + step.share);
    }
    std::vector<double> weight_jumps(below.size());
    for (std::size_t index = 0; index < brackets.size(); ++index) {
      const auto [first, end] = spans[index];
      const double weight = brackets[index].count / specimens / (below[end] - below[first]);
      weight_jumps[first] += weight;
      weight_jumps[end] -= weight;
    }
    double weight = 0;
    change = 0;
    for (std::size_t index = 0; index < steps.size(); ++index) {
      weight += weight_jumps[index];
      change = std::max(change, steps[index].share * std::abs(weight - 1));
      steps[index].share *= weight;
    }
  }
  return steps;
}

} // namespace fissura
