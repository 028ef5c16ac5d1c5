#pragma once

#include "gauss_newton.hpp"

namespace fissura {

using Residuals = std::function<std::vector<double>(const std::vector<double>&)>;

/// The parameters at which the sum of squared residuals, which are logarithms, has a local minimum.
std::vector<double> least_squares(const Residuals& residuals, std::vector<double> start,
                                  const ParameterLimits& limits);

} // namespace fissura
