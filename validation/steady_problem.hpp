#pragma once

#include <vector>

#include "fissura/validation/solver.hpp"

namespace fissura {

/// Grains of fixed length under a constant load.
struct SteadyProblem {
  const ToughnessLaw& law;
  const Growth& growth;
  const Grains& grains;
  double factor;

  [[nodiscard]] double k(std::size_t grain) const { return factor * grains.k[grain]; }
};

/// Products below this are taken for 0, well before doubles lose precision or speed.
inline constexpr double negligible_reach = 1e-250;

/// `Π G_i(t)`: exact at 0 and at endurance, and an upper bound between.
std::vector<double> slowest_grain_bound(const SteadyProblem& problem, double time);

struct Inverted {
  std::vector<double> reach;
  std::size_t transforms = 0; ///< How many had to be integrated, which is the cost.
};

inline constexpr int inversion_levels = 4;

/// Euler inversion of the product of the first `count` grains' Laplace transforms. Each level has
/// more terms, finer panels and another damping, so two levels err independently.
Inverted invert_transform(const SteadyProblem& problem, std::size_t count, double time, int level);

/// Rounds every crossing time up, and down, to a lattice and convolves. `cells` is a power of two.
Reach convolution_bracket(const SteadyProblem& problem, std::size_t count, double time,
                          std::size_t cells);

Reach steady_reach(const SteadyProblem& problem, double time, Effort effort);

/// The middle of two bounds, with half their distance as its error.
Reach reach_between(const std::vector<double>& lower, const std::vector<double>& upper,
                    Method method);

} // namespace fissura
