#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "fissura/analysis/summary.hpp"

namespace fissura {

enum class FailureMethod : std::uint8_t {
  automatic, ///< `exact` where the scenario has an exact solution, and otherwise `sample`.
  exact,     ///< Only bounds at the times that have none.
  sample,
  // The approximations. They have no interval, and no value where they do not apply.
  paper,
  paper_grains,
  bound,
  saddle,
};

/// Runs a scenario. An empty one stands for `run` with its defaults.
using ScenarioSampler = std::function<RunRecord(const Scenario&)>;

struct FailureProbability {
  FailureMethod method = FailureMethod::exact; ///< The one that was used.
  std::vector<Estimate> part;                  ///< By the scenario's times.
  std::vector<CrackSummary> cracks;
};

FailureProbability failure_probability(const Scenario& scenario,
                                       FailureMethod method = FailureMethod::automatic,
                                       const ScenarioSampler& sample = {});

} // namespace fissura
