#include "least_squares.hpp"

namespace fissura {

std::vector<double> least_squares(const Residuals& residuals, std::vector<double> start,
                                  const ParameterLimits& limits) {
  // The search wants a total in which 1 is slight: here, a residual of a thousandth.
  constexpr double weight = 1e6;
  constexpr double tolerance = 1e-3;
  const auto discrepancy_at = [&](const std::vector<double>& parameters) {
    Discrepancy found{.predictions = residuals(parameters)};
    found.slopes = found.predictions;
    for (double& slope : found.slopes) {
      found.total += weight * slope * slope;
      slope *= 2 * weight;
    }
    found.curvatures.assign(found.slopes.size(), 2 * weight);
    return found;
  };
  return gauss_newton(discrepancy_at, std::move(start), limits, tolerance).parameters;
}

} // namespace fissura
