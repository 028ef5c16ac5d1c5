#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "fissura/part/weakest_link.hpp"

namespace fissura {

/// The risk by each of some times; with `since`, only what is added after that.
using RiskOverTime = std::function<std::vector<double>(const std::vector<double>& times,
                                                       std::optional<double> since)>;

/// `proofs` come with their steps and ends. `changes` are when the load changes, for the figure.
ServiceRisk assess_service(const RiskOverTime& risks, const std::vector<double>& times,
                           std::vector<FieldProof> proofs, const std::vector<double>& changes,
                           double target_probability);

} // namespace fissura
