#pragma once

#include <cmath>

#include "fissura/analysis/failure.hpp"
#include "fissura/run/devices.hpp"

namespace fissura {

/// One crack, by time.
struct RareCrack {
  std::vector<Estimate> failure;
  Counts failures;            ///< Among the realisations that were drawn for that time.
  std::vector<double> weight; ///< What each stands for on average, times the realisations.
  std::vector<Estimate> exact;
  std::vector<double> paper;
  std::vector<bool> guided{}; ///< Whether it is from swarms, whose weights differ.
};

/// A sampled probability that is too far from the exact solver's for chance to explain.
struct RareDisagreement {
  std::size_t crack;
  double time;
  std::optional<double> passed; ///< The end of a proof test, if it is of failing after that.
  Estimate sampled;
  Interval solved;
};

struct RareFailures {
  Scenario scenario;
  std::vector<RareCrack> cracks;
  std::vector<Estimate> assembly;
  std::vector<ProofSummary> proofs; ///< With lives if a risk was given.
  std::optional<double> risk{};
  Estimate life{NAN, {0, infinity}};
  std::vector<RareDisagreement> disagreements{};
};

struct RareRequest {
  std::optional<double> risk = usual_risk; ///< Without one, no life is sought.
  DeviceChoice devices{};
  /// Runs the realisations of equal weight. If it is empty, they run on those devices.
  ScenarioSampler sample{};
};

/// Failure probabilities far below one over the number of realisations, and lives, by importance
/// sampling alone. Among grains of one length and under few steps, realisations are first drawn
/// given that every grain could be crossed in time. Guided swarms take over where that leaves a
/// wide interval, and everywhere else.
RareFailures sample_rare_failures(const Scenario& scenario, const RareRequest& request = {});

/// The same without lives.
RareFailures rare_failures(const Scenario& scenario, const ScenarioSampler& sample = {});

} // namespace fissura
