#pragma once

#include <string>
#include <vector>

#include "fissura/base/statistics.hpp"
#include "fissura/input/settings.hpp"

namespace fissura {

struct Measurement {
  double value = 0;
  bool censored = false; ///< The specimen survived this value, or broke from another cause.
};

struct WeibullData {
  std::string label;
  std::vector<Measurement> measurements;
};

/// `source` has the keys file, and optionally column, censored, where and decimal.
WeibullData read_weibull_data(const Settings& settings, const Setting& source);

/// A two-parameter Weibull law by maximum likelihood, in the unit of the data.
struct WeibullFit {
  WeibullData data; ///< In rising order.
  std::size_t failures = 0;
  double modulus = 0;
  double scale = 0;
  double unbiased_modulus = 0;
  double confidence = 0;
  Interval modulus_bounds, scale_bounds;
  std::string bounds_method;
};

WeibullFit fit_weibull(WeibullData data, double confidence = 0.9);

} // namespace fissura
