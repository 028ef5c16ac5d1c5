#pragma once

#include <vector>

#include "fissura/analysis/failure.hpp"
#include "fissura/job/sweep.hpp"

namespace fissura {

enum class SweepMethod : bool { automatic, sample };

struct SweepResult {
  std::vector<SweepAxis> axes;
  std::vector<SweepPoint> points;
  std::vector<FailureProbability> answers; ///< By point, and all by one method.
  std::vector<Summary> summaries{};        ///< By point, with lives and proof tests.
  /// Whether the probabilities and lives are those of `fissura solve`, whatever gave the tips.
  bool is_solved = false;
};

/// Unless told to sample, it solves every point as `fissura solve` does. If some have no exact
/// solution, all are sampled too, for where the tips are, and the answers' method says so.
SweepResult run_sweep(const Settings& settings, const std::vector<SweepAxis>& axes,
                      SweepMethod method, const ScenarioSampler& sample, double risk = usual_risk);

} // namespace fissura
