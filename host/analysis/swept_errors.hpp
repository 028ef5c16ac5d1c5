#pragma once

#include "fissura/analysis/sweep_result.hpp"

namespace fissura {

/// What a sweep has found at one point: either or both.
struct PointTruth {
  std::optional<Solution> solution;
  std::optional<Tally> tally;
};

/// By time. `summary` has the part's failure probability, as the sweep gives it.
std::vector<SweptError> swept_errors(const Formula& formula, const Scenario& scenario,
                                     const PointTruth& truth, const Summary& summary);

} // namespace fissura
