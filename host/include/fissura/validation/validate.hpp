#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fissura/model/solution.hpp"
#include "fissura/plan/run_record.hpp"
#include "fissura/solver/formulas.hpp"
#include "fissura/validation/levy_limit.hpp"
#include "fissura/validation/statistics.hpp"

namespace fissura {

struct StatisticalTest {
  std::size_t crack = 0;
  std::string histogram; ///< "tips", "arrest times" or "failure times".
  std::string kind;      ///< "chi-square" or "band".
  std::optional<double> time;
  Outcome outcome;
  bool passed = true;
};

/// How far one formula is from `exact`, or from the samples where there is no exact solution, for
/// one crack at one time.
struct ApproximationError {
  std::size_t crack = 0;
  std::string name;
  double time = 0;
  double largest_gap = 0; ///< Signed: approximation less exact.
  double gap_length = 0;
  double largest_sampled_gap = 0; ///< Unsigned, from the samples instead.
  std::optional<double>
      failure_ratio;            ///< Empty unless `exact` is known to 1 %, or a sample failed.
  bool safe = true;             ///< It does not understate the failure probability.
  bool distinguishable = false; ///< These samples reject it.
  /// For `paper`, the two parts of `largest_gap`: what μ(t) does to the product over grains, and
  /// what the integral does in the place of that product. The first is 0 at time 0 and at
  /// endurance.
  double mu_gap = 0, integral_gap = 0;
  double largest_mu_gap = 0; ///< Signed, at any edge.
  /// The third part, for the same: what it does to take Poisson or correlated grains for
  /// independent ones of one length.
  double grains_gap = 0;

  bool is_against_samples = false;
  /// Of `largest_gap` and of the ratio: the error bounds of `exact`, or for samples those of 95 %.
  Interval gap_interval{}, ratio_interval{0, infinity};
  bool is_side_known = true; ///< If not, `safe` is false.
  bool is_a_reach = true;    ///< Whether it stays from 0 to 1 and falls with length, within 0.001.
};

/// How far the histogram of arrest or failure times that a formula gives is from the samples'.
struct TimeHistogramError {
  std::size_t crack = 0;
  std::string name;
  std::string histogram; ///< "arrest times" or "failure times".
  /// By the formula, the share of all cracks that have had that ending by each of some times.
  std::vector<double> times, shares;
  double largest_gap = 0; ///< Signed: formula less samples.
  double gap_time = 0;
  Interval gap_interval{}; ///< Of 95 %.
  double p_value = 1;      ///< Of the band test.
  bool distinguishable = false;
  /// The place among `times` at which that test sees most, often in a tail, and the samples by
  /// then.
  std::size_t clearest = 0;
  std::uint64_t clearest_count = 0;
};

/// The exact time histograms, cumulative, at some of the bin limits.
struct TimeCurves {
  std::vector<std::size_t> bins;
  std::vector<double> arrested, arrested_error, failed, failed_error;
};

struct Validation {
  /// The chance that any test fails although the sampler is right is below this.
  static constexpr double false_alarm_rate = 1e-3;

  bool passed = true;
  std::vector<StatisticalTest> tests;
  std::vector<ApproximationError> approximations;
  std::vector<std::string> unchecked;
  Solution solution;
  std::vector<TimeCurves> time_curves; ///< By crack; empty where they are not known.

  std::uint64_t realisations = 0;           ///< That were seen,
  std::uint64_t realisations_requested = 0; ///< and that the run is to have when it is finished.
  std::vector<TimeHistogramError> time_approximations{};
  std::vector<std::string> formula_notes{}; ///< What was not compared, and why.
  std::vector<LevyLimit> levy_limits{};     ///< By crack.
  std::vector<std::optional<SumOverSlowest>> sums_over_slowest{}; ///< The same.
};

Validation validate(const RunRecord& record, std::optional<double> time_factor = {});
/// It also measures `own_formulas`, after those that are built in. They have no say in `passed`.
Validation validate(const RunRecord& record, std::optional<double> time_factor,
                    const std::vector<Formula>& own_formulas);

/// For one run among many: its tests fail at the `false_alarm_rate` that is given, and it leaves
/// out the formulas' time histograms and the Lévy limit.
Validation validate_briefly(const RunRecord& record, std::optional<double> time_factor,
                            const std::vector<Formula>& own_formulas, double false_alarm_rate);

/// The same against a solution at hand, which need not be that of the record's own scenario. It
/// measures the solution's formulas at its times, and leaves out their time histograms and the
/// Lévy limit.
Validation validate(const Tally& tally, Solution solution, std::vector<TimeCurves> time_curves);

/// At up to 24 limits, spread over the times that the tally holds.
std::vector<TimeCurves> exact_time_curves(const Scenario& scenario, const Tally& tally);

} // namespace fissura
