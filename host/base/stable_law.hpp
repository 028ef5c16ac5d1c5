#pragma once

// The one-sided stable law of index ω, between 0 and 1, whose Laplace transform is `exp(-p^ω)`. Its
// values span so many decades that they are given by their logarithms.

namespace fissura {

/// P(X <= x). Error: under 1e-8, for ω up to 0.99.
double stable_below(double index, double log_x);

/// The ln x at which that is `probability`, which is from 0.001 to 0.999.
double stable_log_quantile(double index, double probability);

} // namespace fissura
