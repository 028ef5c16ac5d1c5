#pragma once

#include <vector>

#include "step_factors.hpp"

namespace fissura {

/// The highest `Σ factor K` that a grain has under any of some mixes of factors. A grain need not
/// read all of a long record: it starts with the stretch that held the highest sum of the grain
/// before, and passes over those whose range of factors cannot beat that.
class HighestSum {
public:
  /// It is quickest if mixes that are alike stand together.
  explicit HighestSum(const std::vector<PerLoad>& mixes);

  /// Minus infinity if there are no mixes.
  [[nodiscard]] double of(const PerLoad& terms);

private:
  struct Stretch {
    std::vector<PerLoad> mixes;
    FactorRange range;
  };

  std::vector<Stretch> stretches_;
};

/// By grain, the lowest and the highest sum during some steps, over the toughness scale. Neither is
/// cut at 0.
struct SumRange {
  std::vector<double> lowest, highest;
};
SumRange sum_range(const Crack& crack, const Grains& grains, std::span<const ServiceStep> steps);

} // namespace fissura
