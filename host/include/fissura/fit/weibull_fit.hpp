#pragma once

#include <string>
#include <vector>

#include "fissura/base/statistics.hpp"
#include "fissura/input/settings.hpp"

namespace fissura {

struct Measurement {
  double value = 0;
  bool censored = false; ///< The specimen survived this value, or broke from another cause.
  std::string origin{};  ///< The kind of flaw that it broke from, if that is known.
};

struct WeibullData {
  std::string label;
  std::vector<Measurement> measurements;
};

/// `source` has the keys file, and optionally those that docs/weibull.md lists as options.
WeibullData read_weibull_data(const Settings& settings, const Setting& source);

struct WeibullFit;

/// The flaws of one origin. Failures from the others count as censored.
struct WeibullPopulation {
  std::string name;
  std::size_t failures = 0;
  std::vector<WeibullFit> fit; ///< One, or none if the failures are too few.
};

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
  /// If there are origins. The fit above is then that of all failures together.
  std::vector<WeibullPopulation> populations{};
};

WeibullFit fit_weibull(WeibullData data, double confidence = 0.9);

} // namespace fissura
