// A formula for the reach also gives both time histograms. The chance of having failed by a time is
// the reach at the last edge. That of having been arrested is the sum, over the other edges, of the
// reach times the chance that the next grain arrests the crack.

#include <algorithm>
#include <cmath>

#include "ended_counts.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/model/load_history.hpp"
#include "formula_errors.hpp"

namespace fissura {
namespace {

/// Where the formula gives a share, `error` has it already.
void compare_with_samples(TimeHistogramError& error, const Counts& histogram,
                          const TimeRanges& fine, std::uint64_t realisations) {
  const auto total = static_cast<double>(realisations);
  Counts counts{realisations};
  std::vector<double> expected{1};
  std::vector<double> slack{0};
  double slack_at_gap = 0;
  double clearest = -1;
  for (std::size_t index = error.times.size(); index-- > 0;) {
    // Within a bin, the count may be anywhere in its range.
    const CountRange count = ended_by(histogram, fine, error.times[index]);
    const double half_range = static_cast<double>(count.most - count.least) / total / 2;
    counts.push_back(std::min(count.least, counts.back()));
    expected.push_back(error.shares[index] - half_range);
    slack.push_back(half_range);
    const double sampled = static_cast<double>(count.least) / total;
    const double gap = expected.back() - sampled;
    const double nearest =
        std::clamp(sampled, expected.back() - half_range, expected.back() + half_range);
    if (const double deviance = binomial_deviance(static_cast<double>(count.least), total,
                                                  std::clamp(nearest, 0.0, 1.0));
        deviance > clearest) {
      clearest = deviance;
      error.clearest = index;
      error.clearest_count = count.least;
    }
    if (std::abs(gap) - half_range >= std::abs(error.largest_gap) - slack_at_gap) {
      error.largest_gap = gap;
      error.gap_time = error.times[index];
      slack_at_gap = half_range;
    }
  }
  const double band = sampling_band(realisations) + slack_at_gap;
  error.gap_interval = {error.largest_gap - band, error.largest_gap + band};
  error.p_value = band_test({counts, expected, slack}).p_value;
  error.distinguishable = error.p_value < Validation::false_alarm_rate;
}

void add_share(TimeHistogramError& error, double time, double share) {
  if (!std::isnan(share)) {
    error.times.push_back(time);
    error.shares.push_back(share);
  }
}

/// Among Poisson or correlated grains, only a formula that takes them for ideal says by its reach
/// when cracks are arrested. The true reach does not.
bool gives_arrests(const Formula& formula, const Material& material) {
  return has_ideal_grains(material) ||
         (is_built_in_formula(formula.name) && formula.name != "bound");
}

/// The chance that each grain arrests a crack that meets it, as the formula's own reach at
/// endurance has it. Its arrests and failures then add up to 1, which with `1 - F(K/μ)` they need
/// not. That is kept where the formula says nothing.
std::vector<double> own_arrest_chances(std::vector<double> arrests, const Grains& grains,
                                       std::span<const double> at_endurance) {
  double beyond = 0; // A crack that starts beyond a grain never meets it.
  for (std::size_t grain = arrests.size(); grain-- > 0;) {
    beyond += grains.start_chance(grain + 1);
    const double meet = at_endurance[grain] - beyond;
    const double stop = at_endurance[grain] - at_endurance[grain + 1];
    if (meet > 0 && !std::isnan(stop)) {
      arrests[grain] = std::clamp(stop / meet, 0.0, 1.0);
    }
  }
  return arrests;
}

void note_once(Validation& validation, const std::string& note) {
  if (std::ranges::count(validation.formula_notes, note) == 0) {
    validation.formula_notes.push_back(note);
  }
}

/// `arrests` is empty under a changing load.
void measure_one(Validation& validation, const Formula& formula, const FormulaCrack& crack,
                 std::size_t number, const std::vector<double>& times,
                 const std::vector<double>& arrests, const Tally& tally) {
  const Matrix<double> reach = evaluate(formula, crack, times);
  const bool has_arrests = !arrests.empty() && gives_arrests(formula, crack.material);
  const std::vector<double> own_arrests =
      std::isinf(times.back())
          ? own_arrest_chances(arrests, crack.solver.grains(), reach[times.size() - 1])
          : arrests;
  TimeHistogramError arrested{number, formula.name, "arrest times"};
  TimeHistogramError failed{number, formula.name, "failure times"};
  for (std::size_t time = 0; time < times.size(); ++time) {
    add_share(failed, times[time], reach[time].back());
    if (has_arrests) {
      add_share(arrested, times[time], crack.solver.arrested_given(reach[time], own_arrests));
    }
  }
  const CrackTally& counts = tally.cracks[number];
  if (!arrested.times.empty()) {
    compare_with_samples(arrested, counts.arrest_times(), counts.fine_arrests, tally.realisations);
    validation.time_approximations.push_back(std::move(arrested));
  } else if (!arrests.empty() && !is_built_in_formula(formula.name)) {
    note_once(validation,
              "the arrest times of " + in_quotes(formula.name) +
                  (has_arrests
                       ? ", which need its reach at every edge"
                       : ", which among Poisson or correlated grains do not follow from a reach"));
  }
  if (!failed.times.empty()) {
    compare_with_samples(failed, counts.failure_times(), counts.fine_failures, tally.realisations);
    validation.time_approximations.push_back(std::move(failed));
  } else if (!is_built_in_formula(formula.name)) {
    note_once(validation, "the failure times of " + in_quotes(formula.name) +
                              ", which need its reach at the last edge");
  }
}

} // namespace

void measure_time_histograms(Validation& validation, const Tally& tally,
                             const std::vector<Formula>& formulas) {
  const Scenario& scenario = validation.solution.scenario;
  const bool is_steady = LoadHistory(scenario).is_constant();
  if (!is_steady) {
    note_once(validation, "the formulas' arrest times, which under a changing load do not follow "
                          "from a reach");
  }
  const std::vector<CrackSolver> solvers = crack_solvers(scenario);
  Task task("working out the formulas' time histograms", solvers.size() * formulas.size());
  for (std::size_t number = 0; number < solvers.size(); ++number) {
    const FormulaCrack crack(scenario, number, solvers[number]);
    const std::vector<double> arrests =
        is_steady ? solvers[number].arrest_chances() : std::vector<double>();
    const std::vector<double> times = compared_times(scenario, tally.cracks[number]);
    for (const Formula& formula : formulas) {
      measure_one(validation, formula, crack, number, formula.times.empty() ? times : formula.times,
                  arrests, tally);
      task.advance();
    }
  }
}

} // namespace fissura
