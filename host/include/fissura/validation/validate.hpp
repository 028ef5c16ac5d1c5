#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fissura/model/solution.hpp"
#include "fissura/plan/run_record.hpp"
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

/// How far one approximation is from `exact`, for one crack at one time.
struct ApproximationError {
  std::size_t crack = 0;
  std::string name;
  double time = 0;
  double largest_gap = 0; ///< Signed: approximation less exact.
  double gap_length = 0;
  double largest_sampled_gap = 0;      ///< Unsigned, from the samples instead.
  std::optional<double> failure_ratio; ///< Empty unless `exact` is known to 1 %, and not 0.
  bool safe = true;                    ///< It does not understate the failure probability.
  bool distinguishable = false;        ///< These samples reject it.
  /// For `paper`, the two parts of `largest_gap`: what μ(t) does to the product over grains, and
  /// what the integral does in the place of that product. The first is 0 at time 0 and at
  /// endurance.
  double mu_gap = 0, integral_gap = 0;
  double largest_mu_gap = 0; ///< Signed, at any edge.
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
};

Validation validate(const RunRecord& record, std::optional<double> time_factor = {});

/// The same against a solution at hand, which need not be that of the record's own scenario.
Validation validate(const Tally& tally, Solution solution, std::vector<TimeCurves> time_curves);

/// At up to 24 limits, spread over the times that the tally holds.
std::vector<TimeCurves> exact_time_curves(const Scenario& scenario, const Tally& tally);

} // namespace fissura
