#pragma once

#include "fissura/fit/weibull_fit.hpp"

namespace fissura {

/// How many sets of tests a fit may simulate.
enum class WeibullEffort : bool {
  brief, ///< For a series that is only shown beside a pooled law.
  full
};

/// One law for all failures, whatever their origins. If they allow none, the modulus is NaN.
WeibullFit fit_weibull_series(WeibullData data, double confidence, WeibullEffort effort);

/// For such a fit: what its data lack.
std::string why_no_weibull_fit(const WeibullFit& fit);

} // namespace fissura
