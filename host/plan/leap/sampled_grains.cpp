#include "sampled_grains.hpp"

#include <algorithm>
#include <cmath>

#include "leap_row.hpp"

namespace fissura {

std::vector<std::size_t> sample_of(const Grains& grains) {
  constexpr std::size_t most = 512;
  const std::size_t count = std::min(grains.count(), most);
  std::vector<std::size_t> sample;
  sample.reserve(count);
  for (std::size_t index = 0; index < count; ++index) {
    sample.push_back(index * grains.count() / count);
  }
  return sample;
}

SampledGrains::SampledGrains(const Grains& grains, const LeapLadder& ladder,
                             const FactorRange& factors)
    : ladder_(ladder) {
  const std::vector<std::size_t> sample = sample_of(grains);
  each_stands_for_ = static_cast<double>(grains.count()) / static_cast<double>(sample.size());
  if (factors.low == factors.high) {
    return;
  }
  for (const std::size_t grain : sample) {
    const double low = factors.lowest(grains.terms(grain));
    const double high = factors.highest(grains.terms(grain));
    places_.push_back({ladder.place(low), ladder.place((low + high) / 2), ladder.place(high)});
  }
}

double SampledGrains::mean_error(int level) const {
  double error = 0;
  for (const Places& grain : places_) {
    if (ladder_.tail_bound(level, grain.low) <= certain_tail) {
      const double middle = ladder_.mean(level, grain.middle);
      error += std::max(std::abs(ladder_.mean(level, grain.low) - middle),
                        std::abs(ladder_.mean(level, grain.high) - middle));
    }
  }
  return error * each_stands_for_;
}

} // namespace fissura
