#pragma once

#include "risk_sums.hpp"

namespace fissura {

/// What follows if the whole field scales with the load: the load factor for the target, the mean
/// strength, and the failure probability against the load.
void add_load_response(const std::vector<const RiskSums*>& sums, WeakestLink& result);

/// With added loads, which stay at a factor of 1: the least factor on the main load that gives the
/// target. `risk_at` is the risk of fast fracture under such a factor, and costs a whole reading.
void add_main_load_factor(const std::function<double(double)>& risk_at, double modulus,
                          WeakestLink& result);

/// The factor of a proof test after which the risk is just within the target, or else a huge one.
double least_proof_factor(const std::function<double(double)>& risk_after, double target);

/// The proof load for the target at `time`, after `add_load_response`. With no `loads`, the service
/// is the field as it stands, for a moment. Proof steps among them are left out.
ProofAdvice advise_proof(const std::vector<const RiskSums*>& sums, const LoadHistory* loads,
                         double time, double target_probability);

} // namespace fissura
