#include "fissura/analysis/strength.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/solver/solver.hpp"
#include "rising_curve.hpp"
#include "simulated_test.hpp"

namespace fissura {
namespace {

constexpr std::size_t most_strength_rates = 32;
constexpr std::size_t median_level = 5;
static_assert(strength_levels[median_level] == 0.5);

/// By least squares, over the levels that a laboratory's series of specimens would span.
double apparent_modulus(const std::vector<Estimate>& factors) {
  constexpr Interval spanned{0.05, 0.9};
  std::vector<double> logs;
  std::vector<double> heights;
  bool are_alike = true;
  double lowest_high = HUGE_VAL;
  for (std::size_t level = 0; level < factors.size(); ++level) {
    const Estimate& factor = factors[level];
    if (strength_levels[level] >= spanned.low && strength_levels[level] <= spanned.high &&
        factor.value > 0 && std::isfinite(factor.value)) {
      logs.push_back(std::log(factor.value));
      heights.push_back(weibull_height(strength_levels[level]));
      lowest_high = std::min(lowest_high, factor.interval.high);
      are_alike = factor.interval.low <= lowest_high;
    }
  }
  if (logs.size() < 2) {
    return NAN;
  }
  if (are_alike) {
    return HUGE_VAL;
  }
  double products = 0;
  double squares = 0;
  for (std::size_t one = 0; one < logs.size(); ++one) { // Pairs spare us the means.
    for (std::size_t other = 0; other < one; ++other) {
      products += (logs[one] - logs[other]) * (heights[one] - heights[other]);
      squares += std::pow(logs[one] - logs[other], 2);
    }
  }
  return products / squares;
}

double share_with_a_flaw(const Scenario& scenario) {
  return assembly_probability(scenario, std::vector(scenario.cracks.size(), 1.0));
}

StrengthTest strength_at(const Scenario& scenario, double rate, const DeviceChoice& devices) {
  constexpr double closed_form_tolerance = 1e-8;
  SimulatedTest test{.loading = Loading::ramp, .load = rate, .devices = devices};
  if (std::isinf(rate)) {
    test.loading = Loading::inert;
    test.tolerance = closed_form_tolerance;
  }
  TestOutcome outcome = simulate_test(scenario, test, strength_levels);
  // A share that has a flaw may yet fail beyond the search, so it gets a limit and not "never".
  const double flawed = share_with_a_flaw(scenario);
  for (std::size_t level = 0; level < strength_levels.size(); ++level) {
    Estimate& factor = outcome.quantiles[level];
    if (std::isinf(factor.value) && strength_levels[level] < flawed) {
      factor = {NAN, {std::min(factor.interval.low, outcome.ceiling), HUGE_VAL}};
    }
  }
  return {rate, outcome.quantiles, apparent_modulus(outcome.quantiles), outcome.is_sampled};
}

/// Strength goes as the rate to the power 1/(n + 1).
ApparentExponent exponent_between(const StrengthTest& slower, const StrengthTest& faster) {
  const Estimate& weak = slower.factors[median_level];
  const Estimate& strong = faster.factors[median_level];
  const auto exponent = [&](double gain) {
    return gain > 1 ? std::log(faster.rate / slower.rate) / std::log(gain) - 1 : HUGE_VAL;
  };
  if (!(weak.value > 0) || !std::isfinite(strong.value)) {
    return {slower.rate, faster.rate, {NAN, {0, HUGE_VAL}}};
  }
  const Interval limits{exponent(strong.interval.high / weak.interval.low),
                        exponent(strong.interval.low / weak.interval.high)};
  const double value = std::isfinite(limits.high) ? exponent(strong.value / weak.value) : NAN;
  return {slower.rate, faster.rate, {value, limits}};
}

std::vector<std::string> strength_notes(const Scenario& scenario) {
  std::vector<std::string> notes;
  const ServiceStep& first = scenario.service[0];
  if (scenario.service.size() > 1 || !first.has_factors_of({}) || first.pace != 1) {
    notes.emplace_back("The scenario's service plays no part: these are new parts, at the "
                       "temperature of the growth law.");
  }
  if (std::ranges::any_of(scenario.cracks, [](const Crack& own) { return !own.loads.empty(); })) {
    notes.emplace_back("Only the main load rises. The added loads keep a factor of 1 throughout.");
  }
  const double flawed = share_with_a_flaw(scenario);
  if (flawed < strength_levels.back()) {
    notes.push_back(fmt::format(
        "A share of only {} of the parts have a flaw, and the rest never fail here. For the "
        "strength of those that have one, leave out initiation_probability and flaws.",
        format_probability(flawed)));
  }
  return notes;
}

} // namespace

Strength strength(const Scenario& scenario, const std::vector<double>& rates,
                  const DeviceChoice& devices) {
  check_material_and_cracks(scenario);
  check_unconditioned(scenario);
  require(!scenario.service.empty(), "service is empty; give it one step");
  require_each("rates", rates, strength_rates);
  require(rates.size() <= most_strength_rates, "there are over 32 rates; give fewer");
  require(std::set(rates.begin(), rates.end()).size() == rates.size(),
          "a rate is given twice; give each once");

  std::vector<double> all_rates{infinity};
  all_rates.insert(all_rates.end(), rates.begin(), rates.end());
  Strength found{scenario.title, std::vector<StrengthTest>(all_rates.size())};
  parallel_for("loading", found.tests.size(), [&](std::size_t test) {
    found.tests[test] = strength_at(scenario, all_rates[test], devices);
  });
  std::vector<StrengthTest> by_rate(found.tests.begin() + 1, found.tests.end());
  std::ranges::sort(by_rate, {}, &StrengthTest::rate);
  for (std::size_t test = 1; test < by_rate.size(); ++test) {
    found.exponents.push_back(exponent_between(by_rate[test - 1], by_rate[test]));
  }
  found.notes = strength_notes(scenario);
  found.warnings = scenario_warnings(scenario);
  return found;
}

} // namespace fissura
