#pragma once

#include <algorithm>
#include <vector>

#include "fissura/model/scenario.hpp"

// A crack may start at any edge j, with the chance w_j. Its tip is at or beyond an edge if it
// started there or further on, or else has moved there. What has moved obeys
//
//   moved_(j+1) = φ_j (moved_j + w_j),
//
// where φ_j is the chance of crossing grain j, or the transform of the time that it takes. So one
// pass serves all sizes, and since every term is positive the far tail keeps its digits.

namespace fissura {

/// Products below this are taken for 0, well before doubles lose precision or speed.
inline constexpr double negligible_reach = 1e-250;

/// By edge, the chance of starting at or beyond it.
inline std::vector<double> started_beyond(const Grains& grains) {
  std::vector<double> chances(grains.edges.size(), 0.0);
  long double sum = 0;
  for (std::size_t edge = grains.starts.size(); edge-- > 1;) {
    sum += grains.starts[edge];
    chances[edge] = sum < negligible_reach ? 0 : std::min(static_cast<double>(sum), 1.0);
  }
  chances[0] = 1;
  return chances;
}

/// The reach if each grain is crossed with the chance `crossed(grain)`, whatever the others do.
/// That is asked in rising order, and only of grains that a tip can reach.
template <class Chance> std::vector<double> reach_by_product(const Grains& grains, Chance crossed) {
  std::vector<double> reach = started_beyond(grains);
  long double moved = 0;
  for (std::size_t grain = 0; grain < grains.count() && reach[grain] > 0; ++grain) {
    moved += grains.start_chance(grain);
    moved = moved > 0 ? moved * crossed(grain) : 0;
    moved = moved < negligible_reach ? 0 : moved;
    reach[grain + 1] = std::min(static_cast<double>(moved + reach[grain + 1]), reach[grain]);
  }
  return reach;
}

} // namespace fissura
