#pragma once

#include "fissura/part/flaw_source.hpp"

namespace fissura {

/// Follows the flaws through the field's own steps. Sets the result's service, and returns the
/// place from 1 of the riskiest step.
std::uint64_t follow_own_steps(const std::vector<FlawSource>& sources, const Scenario& loads,
                               const OwnSteps& steps, WeakestLink& result);

} // namespace fissura
