#pragma once

#include "risk_sums.hpp"

namespace fissura {

/// What follows if the whole field scales with the load: the load factor for the target, the mean
/// strength, and the failure probability against the load.
void add_load_response(const std::vector<const RiskSums*>& sums, WeakestLink& result);

/// The proof load for the target at `time`, after `add_load_response`. With no `loads`, the service
/// is the field as it stands, for a moment. Proof steps among them are left out.
ProofAdvice advise_proof(const std::vector<const RiskSums*>& sums, const LoadHistory* loads,
                         double time, double target_probability);

} // namespace fissura
