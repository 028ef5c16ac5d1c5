#pragma once

#include <span>

// The likelihood of censored strengths under a Weibull law. A specimen of relative size V has the
// risk R = V (s/scale)^m at the strength s. It adds -R to the logarithm of the likelihood, and if
// it broke there, ln(m R) too; a term in s alone is left out. For a given modulus m the best scale
// makes the risks add up to the number of failures, which leaves one unknown to search for.

namespace fissura {

struct LogStrength {
  double value;
  bool censored;
};

/// Specimens of one size.
struct SizedStrengths {
  std::span<const LogStrength> strengths;
  double log_size = 0; ///< ln V, at the modulus that is tried.
};

/// The best law that has a given modulus.
struct WeibullProfile {
  double modulus = 0, log_scale = 0;
  double likelihood = 0; ///< Its logarithm.
  /// The slope of that against the modulus, for each failure, if the sizes do not change with it.
  double slope = 0;
};

/// At least one specimen must have broken.
WeibullProfile weibull_profile(std::span<const SizedStrengths> series, double modulus);

/// The most likely law for specimens of one size, not all of whose failures are at the highest
/// value.
WeibullProfile most_likely_weibull(std::span<const LogStrength> strengths);

} // namespace fissura
