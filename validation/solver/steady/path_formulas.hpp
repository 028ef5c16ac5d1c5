#pragma once

#include "fissura/model/step_factors.hpp"
#include "steady_problem.hpp"

// Formulas that follow K along the path itself, and not grain by grain.

namespace fissura {

/// Equation 13 of Charles et al. (2005): `exp((1/d) ∫ ln F(ratio K(x)) dx)`, to each edge.
std::vector<double> integral_formula(const Crack& crack, const SteadyProblem& problem,
                                     const PerLoad& factors, double ratio);

/// Among Poisson grains, under a constant load whose factors lie in a range.
Reach among_poisson_grains(const Crack& crack, const SteadyProblem& problem,
                           const FactorRange& factors, double time);

} // namespace fissura
