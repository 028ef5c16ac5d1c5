#pragma once

#include <vector>

#include "steady_problem.hpp"

namespace fissura {

/// The `saddle` formula for the reach among independent grains; docs/formulas.md derives it. With
/// `L(p)` the logarithm of the transform of the time to an edge, `D = -dL/d ln p` and
/// `V = d²L/d(ln p)²`, it solves `p t = 1 + D`, and then
///
///   P = e^L (1 + D)^D / (Γ(1 + D) sqrt(1 + V/(1 + D))).
///
/// That is exact where P is a power of t. The problem needs its table.
std::vector<double> saddle_formula(const SteadyProblem& problem, double time);

} // namespace fissura
