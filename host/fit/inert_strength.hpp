#pragma once

#include "fissura/fit/growth_fit.hpp"

// Inert strengths scatter, so "the" inert strength is one of several averages. They differ by a
// few per cent, which the power n - 2 makes a factor of up to 3 in B.

namespace fissura {

/// The logarithm of a statistic over the geometric mean, for Weibull strengths whose logarithm has
/// this deviation.
double log_above_geometric_mean(InertStatistic statistic, double deviation);

/// The logarithm of the geometric mean that goes with the case's inert strength; NaN if it has
/// none.
double log_of_stated_strength(const FatigueCase& problem, double deviation);

} // namespace fissura
