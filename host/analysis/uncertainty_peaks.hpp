#pragma once

#include <functional>
#include <vector>

#include "uncertainty_scores.hpp"

// The mean of P is the integral of P(z) φ(z) over the scores z. Most of it lies around the peaks of
// that product, which reliability analysis calls design points.

namespace fissura {

struct FailurePeak {
  Scores scores;
  double height = 0; ///< ln P - |z|²/2.

  [[nodiscard]] double distance() const;
};

struct FailurePeaks {
  std::vector<FailurePeak> peaks; ///< The highest first; none if nothing was seen to fail.
  bool corners_are_safe = false;  ///< P is 0 at every extreme of the inputs.
};

/// ln P, which may be -∞; NaN where the scores make no scenario.
using LogFailure = std::function<double(const Scores&)>;

/// It looks along each axis, and among the corners if that shows nothing, and then climbs. P may be
/// 0 or level over wide regions, and have errors of a tenth.
FailurePeaks find_failure_peaks(std::size_t dimensions, const LogFailure& log_failure);

} // namespace fissura
