#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "fissura/analysis/failure.hpp"
#include "fissura/analysis/formula_tables.hpp"
#include "fissura/job/sweep.hpp"

namespace fissura {

enum class SweepMethod : bool { automatic, sample };

/// How far a formula is off at one point and time. What is not known is NaN.
struct SweptError {
  double failure = NAN;               ///< Of the part, by the formula,
  Estimate ratio{NAN, {0, infinity}}; ///< and that over the sweep's own.
  std::optional<bool> safe{};         ///< Whether it does not understate that.
  Estimate largest_gap{NAN, {-1, 1}}; ///< In reach, over all cracks and edges. It is signed.
};

struct SweptFormula {
  std::string name;
  std::vector<std::vector<SweptError>> errors; ///< By point and time.
};

/// The formulas whose error a sweep maps.
struct SweepFormulas {
  std::vector<FormulaChoice> choices;
  std::string time_factor = "printed"; ///< As `time_factor_named` takes it.
};

struct SweepResult {
  std::vector<SweepAxis> axes;
  std::vector<SweepPoint> points;
  std::vector<FailureProbability> answers; ///< By point, and all by one method.
  std::vector<Summary> summaries{};        ///< By point, with lives and proof tests.
  /// Whether the probabilities and lives are those of `fissura solve`, whatever gave the tips.
  bool is_solved = false;
  std::vector<SweptFormula> formulas{};
};

/// Unless told to sample, it solves every point as `fissura solve` does. If some have no exact
/// solution, all are sampled too, for where the tips are, and the answers' method says so.
SweepResult run_sweep(const Settings& settings, const std::vector<SweepAxis>& axes,
                      SweepMethod method, const ScenarioSampler& sample, double risk = usual_risk);
SweepResult run_sweep(const Settings& settings, const std::vector<SweepAxis>& axes,
                      SweepMethod method, const ScenarioSampler& sample, double risk,
                      const SweepFormulas& formulas);

} // namespace fissura
