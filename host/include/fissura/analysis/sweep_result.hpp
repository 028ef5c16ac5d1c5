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
};

/// Solves every point where all have an exact solution, and otherwise samples them all.
SweepResult run_sweep(const Settings& settings, const std::vector<SweepAxis>& axes,
                      SweepMethod method, const ScenarioSampler& sample, double risk = usual_risk);

} // namespace fissura
