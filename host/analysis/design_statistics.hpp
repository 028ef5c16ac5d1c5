#pragma once

#include <vector>

#include "fissura/analysis/uncertainty.hpp"

// Estimates from results at the points of a scrambled Sobol design, in their order. An error comes
// from the scatter among eight parts of the design. Each part is less even than the whole, so the
// errors are on the safe side.

namespace fissura {

inline constexpr std::size_t design_parts = 8;

/// The value, or where there is none the middle of the limits.
double middle_of(const Estimate& estimate);

/// Of probabilities.
Estimate design_mean(const std::vector<double>& values, const std::vector<double>& weights);

/// Whether enough of the values share their weighted sum for its scatter to show its error.
bool is_carried_by_many(const std::vector<double>& values, const std::vector<double>& weights);

/// At `uncertainty_levels`. The intervals allow for those of the values. Nothing is above
/// `highest`.
std::vector<Estimate> design_quantiles(const std::vector<Estimate>& found, double highest);

/// `mixed` has the input in question as in `second`, and all others as in `first`. The estimators
/// are those of Saltelli et al. (2010) and Jansen (1999). They are NaN if nothing varies.
VarianceShares design_shares(const std::vector<double>& first, const std::vector<double>& second,
                             const std::vector<double>& mixed);

} // namespace fissura
