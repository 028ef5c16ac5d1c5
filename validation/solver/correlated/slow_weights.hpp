#pragma once

#include <vector>

#include "fissura/solver/steady/transform_table.hpp"
#include "score_grid.hpp"

namespace fissura {

/// The weights of a grid's slow nodes, when they are to integrate a smooth function times
/// `exp(-s T(z))`, for each s of a window. T is the crossing time, which spans decades within a
/// panel. So each weight is the integral of that factor times the polynomial which is 1 at its node
/// and 0 at the panel's others, by a finer rule that follows the lines of the `CrossingRule`.
std::vector<Spectrum> slow_weights(const SteadyProblem& problem, const Window& window,
                                   const CrossingRule& rule, std::size_t grain,
                                   const ScoreGrid& grid);

} // namespace fissura
