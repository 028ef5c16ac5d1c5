#include "weibull_test_plan.hpp"

#include <algorithm>
#include <functional>
#include <iterator>

namespace fissura {
namespace {

Bracket mirrored_bracket(const Bracket& bracket) {
  return {-bracket.high, -bracket.low, bracket.count};
}

const Bracket& any_bracket(const std::vector<Bracket>& brackets, RandomStream& random) {
  return brackets[static_cast<std::size_t>(random.uniform() *
                                           static_cast<double>(brackets.size()))];
}

/// The brackets between inspections, in rising order; none if any two overlap.
std::vector<Bracket> shared_brackets(const std::vector<Bracket>& seen) {
  std::vector<Bracket> shared;
  for (const Bracket& bracket : seen) {
    if (bracket.broke() && bracket.has_low() && !bracket.is_exact()) {
      if (!shared.empty() && bracket.low < shared.back().high) {
        return {};
      }
      shared.push_back(bracket);
    }
  }
  return shared;
}

/// The one that holds `log`, among brackets like `pattern` that are laid end to end.
Bracket repeated_bracket(const Bracket& pattern, double log) {
  const double width = pattern.high - pattern.low;
  const double shift = std::floor((log - pattern.low) / width) * width;
  return {pattern.low + shift, pattern.high + shift};
}

/// Where no specimen broke, the inspections are taken to go on as in the bracket below.
Bracket shared_bracket_at(const std::vector<Bracket>& shared, double log) {
  const auto above = std::ranges::upper_bound(shared, log, {}, &Bracket::low);
  Bracket found = repeated_bracket(above == shared.begin() ? *above : *std::prev(above), log);
  if (above != shared.end()) {
    found.high = std::min(found.high, above->low);
  }
  return found;
}

} // namespace

WeibullTestPlan::Ladder::Ladder(std::vector<Bracket> brackets)
    : rungs(std::move(brackets)), counts_below{0} {
  std::ranges::stable_sort(rungs, {},
                           [](const Bracket& one) { return std::pair(one.low, one.high); });
  for (const Bracket& rung : rungs) {
    counts_below.push_back(counts_below.back() + rung.count);
  }
}

double WeibullTestPlan::Ladder::stop_of(Bracket specimen, RandomStream& random) const {
  while (specimen.broke()) {
    // Past measured failures at the same value, which did not outlast it.
    const auto beyond = std::ranges::partition_point(rungs, [&](const Bracket& rung) {
      return std::pair(rung.low, rung.high) <= std::pair(specimen.high, specimen.high);
    });
    if (beyond == rungs.end()) {
      return HUGE_VAL;
    }
    const double below = counts_below[static_cast<std::size_t>(beyond - rungs.begin())];
    const double rank = below + random.uniform() * (counts_below.back() - below);
    specimen = rungs[static_cast<std::size_t>(std::ranges::lower_bound(counts_below, rank) -
                                              counts_below.begin() - 1)];
  }
  return specimen.low;
}

WeibullTestPlan::WeibullTestPlan(const std::vector<Bracket>& seen, double modulus, double log_scale)
    : modulus_(modulus), log_scale_(log_scale), shared_inspections_(shared_brackets(seen)),
      upwards_(seen) {
  bool stops_at_failures = true;
  std::vector<Bracket> mirrored;
  for (const Bracket& bracket : seen) {
    mirrored.push_back(mirrored_bracket(bracket));
    if (bracket.broke()) {
      failures_.insert(failures_.end(), static_cast<std::size_t>(bracket.count),
                       {bracket.low, bracket.high});
      stopped_with_.resize(failures_.size());
      all_measured_ = all_measured_ && bracket.is_exact();
      continue;
    }
    survivors_.push_back(bracket);
    if (!failures_.empty() && failures_.back().low == bracket.low) {
      stopped_with_.back() = bracket.count;
    } else {
      stops_at_failures = false;
    }
  }
  downwards_ = Ladder(std::move(mirrored));
  std::ranges::copy_if(failures_, std::back_inserter(located_), &Bracket::has_low);
  if (!stops_at_failures || located_.empty()) {
    stopped_with_.clear();
  }
  // Many different stops are rounded, by at most 3 % in risk, to keep the simulation short.
  constexpr std::size_t most_stops = 100;
  constexpr double stops_per_height = 16;
  if (survivors_.size() > most_stops) {
    const double step = 1 / (stops_per_height * modulus);
    for (Bracket& survivor : survivors_) {
      survivor.low = step * std::round(survivor.low / step);
    }
    survivors_ = joined_brackets(std::move(survivors_));
  }
}

std::vector<Bracket> WeibullTestPlan::repeat(RandomStream& random) const {
  std::vector<Bracket> results =
      stopped_with_.empty() ? stopped_by_value(random) : stopped_by_rank(random);
  if (all_measured_) {
    return results;
  }
  return joined_brackets(std::move(results)); // Many are equal, and fewer are fitted sooner.
}

// The risks at which specimens break are exponential, so the step from one failure to the next is
// an exponential number over the number that are left. Survivors then cost nothing.
std::vector<Bracket> WeibullTestPlan::stopped_by_rank(RandomStream& random) const {
  std::vector<Bracket> results;
  results.reserve(failures_.size() + survivors_.size());
  double left = upwards_.counts_below.back();
  double risk = 0;
  for (const double stopped : stopped_with_) {
    risk -= std::log(random.uniform()) / left;
    const Bracket& specimen = all_measured_ ? failures_[0] : any_bracket(failures_, random);
    results.push_back(recorded(risk, specimen, HUGE_VAL, random));
    if (stopped > 0) {
      results.push_back({log_scale_ + std::log(risk) / modulus_, HUGE_VAL, stopped});
    }
    left -= 1 + stopped;
  }
  return results;
}

std::vector<Bracket> WeibullTestPlan::stopped_by_value(RandomStream& random) const {
  std::vector<Bracket> results;
  results.reserve(2 * (failures_.size() + survivors_.size()));
  const auto test = [&](const Bracket& specimen, double stop) {
    const double last_risk = risk_at(stop);
    double left = specimen.count;
    double risk = 0;
    while (left > 0) {
      risk -= std::log(random.uniform()) / left;
      if (risk > last_risk) {
        results.push_back({stop, HUGE_VAL, left});
        return;
      }
      results.push_back(recorded(risk, specimen, stop, random));
      --left;
    }
  };
  for (const Bracket& failure : failures_) {
    // If no failure was ever located, each specimen was looked at once.
    test(failure, located_.empty() ? failure.high : upwards_.stop_of(failure, random));
  }
  for (const Bracket& survivor : survivors_) {
    test(survivor, survivor.low);
  }
  return results;
}

Bracket WeibullTestPlan::recorded(double risk, const Bracket& specimen, double stop,
                                  RandomStream& random) const {
  if (located_.empty()) {
    return {-HUGE_VAL, stop};
  }
  const double log = log_scale_ + std::log(risk) / modulus_;
  if (all_measured_) {
    return {log, log};
  }
  const double first_look = std::min(-downwards_.stop_of(mirrored_bracket(specimen), random), stop);
  if (log <= first_look) {
    return {-HUGE_VAL, first_look};
  }
  const bool is_located = specimen.broke() && specimen.has_low();
  const Bracket& pattern = is_located ? specimen : any_bracket(located_, random);
  if (pattern.is_exact()) {
    return {log, log};
  }
  const Bracket found = shared_inspections_.empty() ? repeated_bracket(pattern, log)
                                                    : shared_bracket_at(shared_inspections_, log);
  return {std::max(found.low, first_look), std::min(found.high, stop)};
}

} // namespace fissura
