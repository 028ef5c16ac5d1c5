#pragma once

#include "fissura/analysis/failure.hpp"

namespace fissura {

/// The run of a scenario, by the caller's sampler if there is one. Throws InputError if that gives
/// back counts that could not be this scenario's.
RunRecord sampled_run(const Scenario& scenario, const ScenarioSampler& sample);

} // namespace fissura
