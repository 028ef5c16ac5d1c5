#pragma once

// Boost.Math's special functions, behind plain declarations so that its headers are compiled once.

namespace fissura {

/// The regularised incomplete beta function: P(X <= x) for X of the law Beta(alpha, beta).
double beta_below(double alpha, double beta, double x);

/// The regularised incomplete gamma functions: P(X <= x) and P(X > x) for X of the law
/// Gamma(shape).
double gamma_below(double shape, double x);
double gamma_above(double shape, double x);

double inverse_erfc(double value);

/// The x at which `beta_below` is `probability`, or at which one minus it is. In the far tails of
/// extreme shapes the iteration can stop short, or throw std::runtime_error.
double beta_quantile_below(double alpha, double beta, double probability);
double beta_quantile_above(double alpha, double beta, double probability);

} // namespace fissura
