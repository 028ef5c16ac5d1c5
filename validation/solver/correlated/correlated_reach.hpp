#pragma once

#include <span>

#include "fissura/solver/steady/steady_problem.hpp"

// The exact law among correlated grains of one length, under a constant load. Where the recursion
// would cost too much, there are only bounds.

namespace fissura {

/// The reach if each grain is crossed just when its toughness is at most its own of `toughest`.
Reach reach_within(const SteadyProblem& problem, std::span<const double> toughest);

Reach correlated_reach(const SteadyProblem& problem, double time, const Demand& demand);

/// Whether that is more than bounds at every time.
bool can_follow(const Correlation& correlation, std::size_t grains);

/// A tip that has waited long is likely to meet another tough grain, so the chance of arrest does
/// not follow from the reach. It needs `can_follow`.
Endings correlated_endings(const SteadyProblem& problem, double time);

/// Whether crossing times may gather in lumps that a coarse series would smooth over.
bool may_hide_steps(const SteadyProblem& problem, double time);

} // namespace fissura
