#pragma once

#include <functional>
#include <vector>

namespace fissura {

/// How far some predictions are from the data, as a sum with a term for each.
struct Discrepancy {
  double total = 0;
  std::vector<double> predictions;
  /// The first derivative of `total` by each prediction, and the expectation of the second.
  std::vector<double> slopes, curvatures;
  /// The most that one observation adds to the total, if that has a ceiling. A step may raise it
  /// only a little, since nothing leads back from the ceiling.
  double worst_term = 0;
};

using DiscrepancyAt = std::function<Discrepancy(const std::vector<double>&)>;

/// A parameter whose limits are equal is fixed. Each should be of about the size 1.
struct ParameterLimits {
  std::vector<double> low, high;
};

struct LeastDiscrepancy {
  std::vector<double> parameters;
  double total = 0;
};

/// A local minimum, by damped Gauss-Newton steps (Levenberg and Marquardt). For a likelihood that
/// is Fisher's scoring. It needs far fewer trials than `minimise`, and ends when a step
/// promises less than `tolerance` of the total's unit.
LeastDiscrepancy gauss_newton(const DiscrepancyAt& discrepancy_at, std::vector<double> start,
                              const ParameterLimits& limits, double tolerance);

} // namespace fissura
