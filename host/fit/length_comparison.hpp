#pragma once

#include <vector>

#include "fissura/fit/toughness_fit.hpp"

namespace fissura {

/// The cracks of one load. Shares are of the cracks that are measured, noise and all, nearest to
/// each edge or beyond it.
struct LengthComparison {
  std::vector<double> edges, measured_shares, predicted_shares;
  double measured_median = 0, predicted_median = 0;
  double largest_gap = 0;
  /// For each different length, its ratio to the length that is predicted for its rank, less 1.
  std::vector<double> lengths, residuals;
};

LengthComparison compare_lengths(const ToughnessFit& fit, const IndentSeries& series);

} // namespace fissura
