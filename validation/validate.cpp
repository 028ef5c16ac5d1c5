#include "fissura/validation/validate.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/validation/solver.hpp"

namespace fissura {
namespace {

void add_tests(Validation& validation, StatisticalTest test, const Comparison& comparison) {
  if (const std::optional<Outcome> outcome = chi_square_test(comparison)) {
    test.kind = "chi-square";
    test.outcome = *outcome;
    validation.tests.push_back(test);
  }
  test.kind = "band";
  test.outcome = band_test(comparison);
  validation.tests.push_back(test);
}

/// The cells are the realisations with the other ending, then those with this one, latest first.
void test_times(Validation& validation, const StatisticalTest& test, std::uint64_t realisations,
                Counts histogram, const std::vector<std::size_t>& bins,
                const std::vector<double>& exact, const std::vector<double>& error) {
  std::partial_sum(histogram.begin(), histogram.end(), histogram.begin());
  Counts counts{realisations};
  std::vector<double> expected{1};
  std::vector<double> errors{0};
  for (std::size_t index = bins.size(); index-- > 0;) {
    counts.push_back(histogram[bins[index]]);
    expected.push_back(exact[index]);
    errors.push_back(error[index]);
  }
  add_tests(validation, test, {counts, expected, errors});
}

ApproximationError measure(const CrackSolution& crack, const Reach& exact,
                           std::span<const double> formula, const Counts& sampled) {
  ApproximationError measured;
  measured.gap_length = crack.grains.edges[0];
  for (std::size_t edge = 0; edge < formula.size(); ++edge) {
    const double gap = formula[edge] - exact.value[edge];
    if (std::abs(gap) > std::abs(measured.largest_gap)) {
      measured.largest_gap = gap;
      measured.gap_length = crack.grains.edges[edge];
    }
    const double share = static_cast<double>(sampled[edge]) / static_cast<double>(sampled[0]);
    measured.largest_sampled_gap =
        std::max(measured.largest_sampled_gap, std::abs(formula[edge] - share));
  }
  if (exact.value.back() > 0) {
    measured.failure_ratio = formula.back() / exact.value.back();
  }
  measured.safe = formula.back() >= exact.lower(formula.size() - 1) * (1 - 1e-9);
  measured.distinguishable =
      band_test({sampled, formula, {}}).p_value < Validation::false_alarm_rate;
  return measured;
}

void check_tips(Validation& validation, std::size_t crack, const CrackTally& tally) {
  const Scenario& scenario = validation.solution.scenario;
  const CrackSolution& solved = validation.solution.cracks[crack];
  std::vector<std::string> bounded_times;
  double widest = 0;
  for (std::size_t time = 0; time < scenario.times.size(); ++time) {
    const Reach& exact = solved.exact[time];
    const Counts sampled = reach_counts(tally.tips[time]);
    add_tests(validation, {crack, "tips", "", scenario.times[time]},
              {sampled, exact.value, exact.error});
    if (exact.method == Method::bounds) {
      bounded_times.push_back(format_time(scenario.times[time]));
      continue;
    }
    widest =
        std::max(widest, exact.method == Method::bracket ? 2 * std::ranges::max(exact.error) : 0);
    for (std::size_t which = 0; which < approximation_names.size(); ++which) {
      const std::span<const double> formula = solved.approximations[which][time];
      if (!std::isnan(formula[0])) {
        ApproximationError& measured =
            validation.approximations.emplace_back(measure(solved, exact, formula, sampled));
        measured.crack = crack;
        measured.name = approximation_names[which];
        measured.time = scenario.times[time];
      }
    }
  }
  const std::string name = in_quotes(scenario.cracks[crack].name);
  if (!bounded_times.empty()) {
    validation.unchecked.push_back(
        fmt::format("crack {}: no exact solution is known at {}, so tips were only "
                    "checked to lie between those of simpler problems",
                    name, join(bounded_times)));
  }
  if (widest > 1e-6) {
    validation.unchecked.push_back(
        fmt::format("crack {}: `exact` is a bracket up to {:.2g} wide, and a smaller "
                    "disagreement would not be seen",
                    name, widest));
  }
}

std::vector<std::size_t> choose_bins(const CrackTally& tally) {
  constexpr std::size_t most = 22;
  const std::size_t last = tally.length_time.columns - 1;
  std::size_t low = last;
  std::size_t high = 1;
  for (std::size_t cell = 0; cell < tally.length_time.items.size(); ++cell) {
    if (const std::size_t bin = cell % (last + 1); bin > 0 && tally.length_time.items[cell] > 0) {
      low = std::min(low, bin);
      high = std::max(high, bin);
    }
  }
  std::vector<std::size_t> bins{0};
  const std::size_t stride = low < high ? (high - low) / most + 1 : 1;
  for (std::size_t bin = std::max<std::size_t>(low - 1, 1); bin <= std::min(high, last - 1);
       bin += stride) {
    bins.push_back(bin);
  }
  bins.push_back(last);
  return bins;
}

} // namespace

std::vector<TimeCurves> exact_time_curves(const Scenario& scenario, const Tally& tally) {
  std::vector<TimeCurves> all(scenario.cracks.size());
  if (!has_exact_solution(scenario)) {
    return all;
  }
  const std::vector<double> bin_limits = time_limits();
  for (std::size_t crack = 0; crack < all.size(); ++crack) {
    const CrackSolver solver(scenario, scenario.cracks[crack]);
    const std::vector<double> arrests = solver.arrest_chances();
    TimeCurves& curves = all[crack];
    curves.bins = choose_bins(tally.cracks[crack]);
    curves.arrested = curves.arrested_error = curves.failed = curves.failed_error =
        std::vector<double>(curves.bins.size());
    parallel_for(curves.bins.size(), [&](std::size_t index) {
      const Reach reach = solver.exact(bin_limits[curves.bins[index]], Effort::quick);
      curves.arrested[index] =
          std::inner_product(arrests.begin(), arrests.end(), reach.value.begin(), 0.0);
      curves.arrested_error[index] = std::inner_product(
          arrests.begin(), arrests.end(), reach.error.begin(), 1e-12 * curves.arrested[index]);
      curves.failed[index] = reach.value.back();
      curves.failed_error[index] = reach.error.back();
    });
  }
  return all;
}

Validation validate(const Tally& tally, Solution solution, std::vector<TimeCurves> time_curves) {
  Validation validation;
  validation.solution = std::move(solution);
  validation.time_curves = std::move(time_curves);
  for (std::size_t crack = 0; crack < tally.cracks.size(); ++crack) {
    const CrackTally& counts = tally.cracks[crack];
    check_tips(validation, crack, counts);
    const TimeCurves& curves = validation.time_curves[crack];
    if (!curves.bins.empty()) {
      test_times(validation, {crack, "arrest times"}, tally.realisations, counts.arrest_times(),
                 curves.bins, curves.arrested, curves.arrested_error);
      test_times(validation, {crack, "failure times"}, tally.realisations, counts.failure_times(),
                 curves.bins, curves.failed, curves.failed_error);
    }
  }
  if (validation.time_curves[0].bins.empty()) {
    validation.unchecked.emplace_back(
        "arrest and failure times have no exact solution under service steps or "
        "among Poisson grains, and were not checked");
  }
  // Bonferroni's rule holds however the tests depend on one another.
  const double threshold =
      Validation::false_alarm_rate / static_cast<double>(validation.tests.size());
  for (StatisticalTest& test : validation.tests) {
    test.passed = test.outcome.p_value >= threshold;
    validation.passed = validation.passed && test.passed;
  }
  return validation;
}

Validation validate(const RunRecord& record, std::optional<double> time_factor) {
  return validate(record.tally, solve(record.scenario, time_factor),
                  exact_time_curves(record.scenario, record.tally));
}

} // namespace fissura
