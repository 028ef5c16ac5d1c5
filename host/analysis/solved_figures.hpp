#pragma once

#include "fissura/analysis/summary.hpp"

// From the solver's bounds to figures, and when they call for sampling.

namespace fissura {

/// The middle of a wide bracket is no estimate of anything, so it has no value.
Estimate solved_failure(const Reach& reach);

/// A failure probability never falls with time. So among those that were found apart, each is
/// limited by the earlier from below and by the later from above.
void keep_rising(std::vector<Estimate>& failures);

/// A crack's failure probabilities, and where its tip is.
CrackSummary solved_crack(const CrackSolution& solved);

/// Fills in `shortcut`, under a load that changes.
void add_shortcuts(const Scenario& scenario, std::vector<CrackSummary>& cracks);

/// Whether it is wider than ±2 %, and could be large enough to matter.
bool needs_sampling(const Estimate& solved);

/// The sampled estimate, within the solver's bounds; or the solver's own, if that is the narrower.
/// Bounds that are only estimates of error, or that the samples contradict, limit nothing.
Estimate better_of(const Estimate& solved, bool is_proved, const Estimate& sampled);

} // namespace fissura
