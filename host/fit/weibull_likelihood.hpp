#pragma once

#include <optional>

#include "weibull_brackets.hpp"

// The likelihood of censored strengths under a Weibull law. A specimen of relative size V has the
// risk R = V (s/scale)^m at the strength s, and survives it with the chance exp(-R). A bracket adds
// the logarithm of the chance between its ends, and a measured strength ln(m R) - R, without a term
// in s alone. All of these are concave in the height ln R, which is linear in m and m ln(scale), so
// Newton's method finds the only maximum.

namespace fissura {

struct WeibullEstimate {
  double modulus = 0, log_scale = 0;
  double likelihood = 0; ///< Its logarithm.

  /// ln(scale) for the specimens of a series.
  [[nodiscard]] double log_scale_of(const BracketSeries& series) const {
    return log_scale - series.size.at(modulus).log_size / modulus;
  }
};

/// None if no series shows scatter, or if failures are no more common at higher values. A `guess`
/// of the modulus saves time.
std::optional<WeibullEstimate> most_likely_weibull(WeibullSample sample,
                                                   std::optional<double> guess = {});

/// The best law with this modulus. Some specimen must have broken, and some have survived a value.
WeibullEstimate weibull_at_modulus(WeibullSample sample, double modulus);
/// The best law with this scale, given the best of all.
WeibullEstimate weibull_at_scale(WeibullSample sample, double log_scale,
                                 const WeibullEstimate& best);

/// The curvature of the log-likelihood in m ln(scale), at a fixed modulus. Where failures are
/// measured it is their number, and brackets count for less.
double effective_failures(WeibullSample sample, const WeibullEstimate& law);

/// Twice the gain in log-likelihood from letting the Weibull plot bend: the height becomes a cubic
/// in that of the best law, and runs on straight beyond the failures.
double gain_from_bending(WeibullSample sample, const WeibullEstimate& best);

} // namespace fissura
