#pragma once

#include <cstddef>
#include <vector>

#include "fissura/model/step_factors.hpp"
#include "leap_ladder.hpp"

namespace fissura {

/// Up to 512 grains, evenly spread, that stand for all those of a crack. Each is the first of those
/// that it stands for.
std::vector<std::size_t> sample_of(const Grains& grains);

/// Those grains, while the factors lie anywhere in a range.
class SampledGrains {
public:
  SampledGrains(const Grains& grains, const LeapLadder& ladder, const FactorRange& factors);

  /// By how much the mean time of passing the whole crack can differ from that under the middle of
  /// the range, in units of τ.
  [[nodiscard]] double mean_error(int level) const;

private:
  struct Places {
    double low, middle, high;
  };

  const LeapLadder& ladder_;
  std::vector<Places> places_;
  double each_stands_for_;
};

} // namespace fissura
