#include "grain_law_search.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "fatigue_study.hpp"
#include "fatigue_words.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/model/ranges.hpp"
#include "least_squares.hpp"

namespace fissura {
namespace {

constexpr int most_simulation_rounds = 8;
/// The slopes are found afresh only while the law is still far from settled.
constexpr int rounds_with_new_slopes = 2;
/// The law has settled once a round moves no speed by more than this share.
constexpr double settled_change = 0.01;

} // namespace

GrainLawSearch::GrainLawSearch(const FatigueCase& tests, const SimulatedSpecimens& specimens,
                               const FatigueCurve& uniform, std::vector<double> loads,
                               double fixed_threshold)
    : tests_(tests), specimens_(specimens), uniform_(uniform), loads_(std::move(loads)),
      fixed_threshold_(fixed_threshold),
      family_(uniform, Plateau::fixed, {loads_.front(), loads_.back()}) {}

Growth GrainLawSearch::law_of(const std::vector<double>& parameters) const {
  const FatigueCurve curve = family_.curve_of(parameters);
  const GrowthParameters law =
      growth_parameters(tests_, curve, std::log(specimens_.tested_inert()));
  if (curve.has_threshold()) {
    return {GrowthLaw::evans_wiederhorn, law.velocity, law.exponent, curve.threshold};
  }
  return {GrowthLaw::power, law.velocity, law.exponent, fixed_threshold_};
}

std::vector<double> GrainLawSearch::predicted(const Gaps& gaps,
                                              const std::vector<double>& parameters) const {
  const FatigueCurve curve = family_.curve_of(parameters);
  std::vector<double> logs = gaps.values;
  for (std::size_t load = 0; load < loads_.size(); ++load) {
    logs[load] += curve.at(loads_[load]);
    for (std::size_t which = 0; which < gaps.slopes.size(); ++which) {
      logs[load] += gaps.slopes[which][load] * (parameters[which] - gaps.at[which]);
    }
  }
  return logs;
}

std::vector<double> GrainLawSearch::fit(const Gaps& gaps,
                                        const std::vector<double>& targets) const {
  const auto residuals = [&](const std::vector<double>& parameters) {
    std::vector<double> misses = predicted(gaps, parameters);
    std::ranges::transform(misses, targets, misses.begin(), std::minus());
    return misses;
  };
  return least_squares(residuals, gaps.at, family_.limits());
}

GrainLawSearch::Gaps GrainLawSearch::simulate(Material grains, const Gaps& last,
                                              const std::vector<double>& parameters) const {
  grains.growth = law_of(parameters);
  if (!growth_exponents.hold(grains.growth.exponent) ||
      !bounds::positive.hold(grains.growth.velocity)) {
    throw InputError(tests_.place,
                     "no growth law of the grains reproduces these tests; check them with "
                     "`fissura fit growth`, and check toughness, inert_strength and their units");
  }
  const std::vector<double> expected = predicted(last, parameters);
  std::vector<Estimate> results(loads_.size());
  parallel_for("simulating the tests", loads_.size(), [&](std::size_t load) {
    results[load] = specimens_.result(grains, loads_[load], std::exp(expected[load]));
  });
  Gaps gaps{parameters, {}, last.slopes};
  for (std::size_t load = 0; load < loads_.size(); ++load) {
    const auto& [value, limits] = results[load];
    if (!(value > 0) || std::isinf(value)) {
      throw InputError(tests_.place,
                       fmt::format("at {} simulated specimens fail at once or never, so no law "
                                   "reproduces the tests there; leave that load out, or check "
                                   "toughness and inert_strength",
                                   load_in_words(tests_.test, loads_[load])));
    }
    gaps.values.push_back(std::log(value) - family_.curve_of(parameters).at(loads_[load]));
    gaps.doubt = std::max(gaps.doubt, std::log(limits.high / limits.low));
  }
  return gaps;
}

/// The first parameter sets the velocity, which only changes the unit of time. That leaves the gaps
/// of speeds and lives as they are, but moves strengths along their bend. The steps are long, so
/// that the simulation's own error counts for little.
void GrainLawSearch::add_slopes(const Material& grains, Gaps& gaps) const {
  constexpr double of_velocity = 0.7;
  constexpr double share_of_slope = -0.08;
  constexpr double of_threshold = -0.1;
  const std::array steps{of_velocity * gaps.at[1], share_of_slope * gaps.at[1], of_threshold};
  std::vector<std::vector<double>> slopes(gaps.at.size(), std::vector(loads_.size(), 0.0));
  const std::size_t first = tests_.test == FatigueTest::stress_rate ? 0 : 1;
  for (std::size_t which = first; which < gaps.at.size(); ++which) {
    const double step = steps.at(which);
    std::vector<double> moved = gaps.at;
    moved[which] += step;
    const Gaps there = simulate(grains, gaps, moved);
    for (std::size_t load = 0; load < loads_.size(); ++load) {
      slopes[which][load] = (there.values[load] - gaps.values[load]) / step;
    }
  }
  gaps.slopes = slopes;
}

GrainLawSearch::Gaps GrainLawSearch::settle(const Material& grains,
                                            const std::vector<double>& targets) const {
  Gaps gaps{family_.values_of(uniform_), std::vector(loads_.size(), 0.0)};
  gaps = simulate(grains, gaps, fit(gaps, targets));
  // A strength moves n + 1 times less than a speed does.
  const double power = tests_.test == FatigueTest::stress_rate ? uniform_.exponent() + 1 : 1;
  for (int round = 0; round < most_simulation_rounds; ++round) {
    if (round < rounds_with_new_slopes) {
      add_slopes(grains, gaps);
    }
    const std::vector<double> next = fit(gaps, targets);
    const std::vector<double> before = predicted(gaps, gaps.at);
    const std::vector<double> after = predicted(gaps, next);
    double change = 0;
    for (std::size_t load = 0; load < loads_.size(); ++load) {
      change = std::max(change, std::abs(after[load] - before[load]));
    }
    if (change < settled_change / power + (round > 0 ? gaps.doubt / 2 : 0)) {
      break;
    }
    gaps = simulate(grains, gaps, next);
  }
  return gaps;
}

GrainLawSearch::Gaps GrainLawSearch::moved_to(const Material& grains, const Gaps& gaps) const {
  return simulate(grains, gaps, gaps.at);
}

double GrainLawSearch::simulated(const Gaps& gaps, double load) const {
  Curve by_load{{}, gaps.values};
  for (const double own : loads_) {
    by_load.x.push_back(std::log(own));
  }
  const double place = std::clamp(std::log(load), by_load.x.front(), by_load.x.back());
  return family_.curve_of(gaps.at).at(load) + by_load.at(place);
}

} // namespace fissura
