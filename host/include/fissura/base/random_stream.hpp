#pragma once

#include <cstdint>

#include "fissura/physics/scalar_lanes.hpp"

namespace fissura {

/// What the draws are for. Each has a Philox channel of its own, above those of the cracks.
enum class Purpose : std::uint32_t {
  bootstrap = 1U << 20,
  weibull_pivots,
  subsets,
  fibres,
  scrambling
};

/// Uniform numbers for host code. Like a realisation's, they depend on their address alone, so
/// threads cannot change a result.
class RandomStream {
public:
  RandomStream(std::uint64_t seed, Purpose purpose, std::uint64_t number)
      : stream_{seed, static_cast<std::uint32_t>(purpose), static_cast<std::uint32_t>(number),
                static_cast<std::uint32_t>(number >> 32)} {}

  /// One of 2^32 evenly spaced numbers strictly between 0 and 1.
  double uniform() {
    const auto slot = static_cast<std::int32_t>(drawn_ % 4);
    if (slot == 0) {
      words_ = random_block(stream_, 0, static_cast<std::int32_t>(drawn_ / 4));
    }
    ++drawn_;
    return (static_cast<std::uint32_t>(pick(words_, slot)) + 0.5) * 0x1p-32;
  }

private:
  Stream stream_;
  Four<std::int32_t> words_{};
  std::uint64_t drawn_ = 0;
};

} // namespace fissura
