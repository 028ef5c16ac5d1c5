#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fissura/base/statistics.hpp"
#include "fissura/fit/fit_review.hpp"
#include "fissura/input/settings.hpp"

namespace fissura {

struct Measurement {
  double value = 0;
  bool censored = false; ///< The specimen survived this value, or broke from another cause.
  std::string origin{};  ///< The kind of flaw that it broke from, if that is known.
  /// If it was only found broken at `value`: the last value that it survived, or 0 if none is
  /// known.
  std::optional<double> survived{};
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

/// What specimens that all held show of the chance of breaking by a value, whatever the law.
struct SurvivedLevel {
  double value = 0;
  std::size_t specimens = 0; ///< Those that reached it.
  double failure_probability_bound = 0;
};

/// A two-parameter Weibull law by maximum likelihood, in the unit of the data. What the data do not
/// give is NaN, and a bound that they do not set is 0 or infinity.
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
  bool modulus_assumed = false;
  std::vector<SurvivedLevel> survived_levels{}; ///< If nothing broke.
  FitReview review{};
};

/// It needs 3 failures, or else none, which gives only `survived_levels`.
WeibullFit fit_weibull(WeibullData data, double confidence = 0.9);

inline constexpr Bounds assumed_moduli{0.1, 1000, "from 0.1 to 1000"};

/// The same for a modulus that is known from elsewhere. Any number of failures will do: with none,
/// the scale has only a lower bound.
WeibullFit fit_weibull_scale(WeibullData data, double modulus, double confidence = 0.9);

} // namespace fissura
