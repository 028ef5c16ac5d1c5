#pragma once

#include <vector>

#include "fissura/fit/toughness_fit.hpp"

namespace fissura {

/// The cracks of one load. Shares are of the cracks at least as long as each edge.
struct LengthComparison {
  std::vector<double> edges, measured_shares, predicted_shares;
  double measured_median = 0, predicted_median = 0;
  double largest_gap = 0;
};

LengthComparison compare_lengths(const ToughnessFit& fit, const IndentSeries& series);

} // namespace fissura
