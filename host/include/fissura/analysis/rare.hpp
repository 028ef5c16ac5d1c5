#pragma once

#include "fissura/analysis/failure.hpp"

namespace fissura {

/// One crack, by time.
struct RareCrack {
  std::vector<Estimate> failure;
  Counts failures;            ///< Among the realisations that were drawn for that time.
  std::vector<double> weight; ///< What each of them stands for, times their number.
  std::vector<Estimate> exact;
  std::vector<double> paper;
};

struct RareFailures {
  Scenario scenario;
  std::vector<RareCrack> cracks;
  std::vector<Estimate> assembly;
  std::vector<ProofSummary> proofs; ///< Without lives.
};

/// Failure probabilities far below one over the number of realisations. Failure by a time needs
/// every grain to be crossable within it, so each toughness is drawn given that. Every realisation
/// then has the same weight, the product of those chances: counts stay whole and binomial intervals
/// hold. Throws InputError for Poisson grains.
RareFailures rare_failures(const Scenario& scenario, const ScenarioSampler& sample = {});

} // namespace fissura
