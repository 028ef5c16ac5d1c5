#pragma once

#include <numbers>
#include <vector>

#include "fissura/base/random_stream.hpp"

namespace fissura {

/// The deviation of the logarithm of a Weibull variable of modulus 1.
inline constexpr double log_weibull_deviation =
    std::numbers::pi / (std::numbers::sqrt2 * std::numbers::sqrt3);
/// A deviation below this is only rounding.
inline constexpr double least_scatter = 1e-9;

struct LinePoint {
  double x, y;
  bool censored = false; ///< The true y is higher.
};

/// The mean of y is `intercept + slope x`.
struct FittedLine {
  double intercept = 0, slope = 0;
  double deviation = 0; ///< Of y about the line.

  [[nodiscard]] double at(double x) const { return intercept + slope * x; }
};

/// Its deviation allows for so many `parameters` having been fitted.
FittedLine least_squares_line(const std::vector<LinePoint>& points, int parameters = 2);

/// By maximum likelihood, where exp(y) has a Weibull law of one modulus. The slope is NaN if the
/// likelihood has no maximum.
FittedLine weibull_line(const std::vector<LinePoint>& points);

/// Errors of mean 0 and deviation 1, for those two fits.
double normal_error(RandomStream& random);
double log_weibull_error(RandomStream& random);

} // namespace fissura
