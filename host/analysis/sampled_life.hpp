#pragma once

#include "importance_sampler.hpp"
#include "part.hpp"

namespace fissura {

/// The parts that pass a proof test, or all of them.
struct PartGroup {
  std::optional<double> passed; ///< The end of the test.
  Failures lost;                ///< By crack, in the test; zeros if there is none.

  /// From each crack's chance of failing after the test, among all.
  [[nodiscard]] Estimate failure(const Scenario& scenario, Failures later) const;
};

/// When their failure probability reaches the risk, within limits that are already known. The life
/// is later than any time whose upper limit is under the risk, and no later than any whose lower
/// limit has reached it. The value is the best guess, however wide the interval.
Estimate sampled_life(const ImportanceSampler& sampler, const PartGroup& group, double risk,
                      const Interval& known);

} // namespace fissura
