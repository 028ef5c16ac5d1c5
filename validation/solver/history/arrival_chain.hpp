#pragma once

#include "fissura/solver/steady/steady_problem.hpp"
#include "timeline.hpp"

// A grain's toughness is independent of the past, so the time at which the tip reaches an edge is a
// Markov chain from edge to edge. Its law is carried forward as probabilities on the nodes of a
// `ChainGrid`, with `exit` from `Crossing` and `share` from `ChainGrid::blend`:
//
//   after[b] = Σ_a before[a] ∫ share_b(exit(a, Kc/K)) dF(Kc).
//
// What does not get out before the timeline ends is dropped, so the sum over the nodes is the
// reach. See docs/methods.md. Cracks that start at an edge enter there at time 0.
// The problem's grains are the crack's own, before any factor.

namespace fissura {

struct ChainResult {
  Reach reach;
  /// The probability of failing after the proof test that the timeline marks, found without a
  /// subtraction.
  Interval after_test;
  double after_test_value = 0;
};

/// On three grids, whose trend gives an extrapolation and its error. The timeline must be solvable.
ChainResult chain_reach(const SteadyProblem& problem, const Timeline& timeline, Effort effort);

/// The chance that every grain could be crossed if it had all the time to itself.
std::vector<double> crossable_bound(const SteadyProblem& problem, const Timeline& timeline);

} // namespace fissura
