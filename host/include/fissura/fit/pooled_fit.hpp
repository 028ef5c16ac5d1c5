#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "fissura/fit/weibull_fit.hpp"
#include "fissura/part/weakest_link.hpp"

namespace fissura {

/// Specimens of one kind and size. A strength is the largest principal stress in them, in Pa.
struct StrengthSeries {
  std::string name;
  Field field; ///< Under any load.
  std::vector<Measurement> strengths;
};

struct PooledCase {
  /// Its criterion and reference size, an area for flaws on the surface. The modulus and scale are
  /// sought.
  WeibullLaw law;
  std::vector<StrengthSeries> series;
  double confidence = 0.9;
  std::uint64_t seed = 1;
};

PooledCase read_pooled_case(const Settings& settings);

struct PooledSeries {
  std::string name;
  WeibullFit alone;           ///< Its modulus and scale are NaN if it has too few failures.
  double effective_size = 0;  ///< At the pooled modulus.
  double predicted_scale = 0; ///< Of its strengths, by the pooled law.
};

struct PooledFit {
  WeibullLaw law;
  double confidence = 0;
  Interval modulus_bounds, scale_bounds;
  std::vector<PooledSeries> series;
  /// Twice the gain in log-likelihood from giving each series a law of its own, and how often one
  /// law would gain as much by chance. Both are NaN for one series.
  double likelihood_ratio = 0, p_value = 0;
  std::size_t simulations = 0;
  FitReview review{};
};

PooledFit fit_pooled(const PooledCase& problem);

} // namespace fissura
