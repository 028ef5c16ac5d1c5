#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "fissura/model/scenario.hpp"

namespace fissura {

/// A few steps that stand for many. Only their factors count.
struct StepGroups {
  std::vector<ServiceStep> stand_ins;
  std::vector<std::int32_t> of_step;
};

/// One stand-in for each different set of factors, or nothing if that makes more than `most`.
std::optional<StepGroups> distinct_steps(std::span<const ServiceStep> steps, std::size_t most);

/// At most 2^`halvings` groups of steps with like factors. Each factor of a stand-in ramps from the
/// least in its group to the greatest, so that its `FactorRange` holds them all.
StepGroups group_steps(std::span<const ServiceStep> steps, int halvings);

} // namespace fissura
