#pragma once

#include <cstdint>

#if defined(__CUDACC__)
#include <curand_philox4x32_x.h>
#endif

#include "fissura/physics/portable.hpp"

namespace fissura {

template <class Value> struct Four { Value a, b, c, d; };

// A scalar Philox word lives in the low half of 64 bits, as it does in vector lanes.
FISSURA_INLINE std::uint64_t multiply_low_halves(std::uint64_t word, std::uint32_t factor) {
  return (word & 0xFFFFFFFFU) * factor;
}
FISSURA_INLINE std::uint64_t high_half(std::uint64_t word) { return word >> 32; }

/// Philox4x32-10 (Salmon et al., SC11). Only the low half of each `Wide` lane has meaning.
template <class Wide> FISSURA_INLINE Four<Wide> philox_rounds(Four<Wide> x, std::uint64_t seed) {
  auto key_low = static_cast<std::uint32_t>(seed);
  auto key_high = static_cast<std::uint32_t>(seed >> 32);
  FISSURA_UNROLL
  for (int round = 0; round < 10; ++round) {
    const Wide first = multiply_low_halves(x.a, 0xD2511F53U);
    const Wide second = multiply_low_halves(x.c, 0xCD9E8D57U);
    x = {high_half(second) ^ (x.b ^ Wide(key_low)), second,
         high_half(first) ^ (x.d ^ Wide(key_high)), first};
    key_low += 0x9E3779B9U;
    key_high += 0xBB67AE85U;
  }
  return x;
}

/// The counter of a block is (block, channel, realisation low, realisation high), which cuRAND
/// calls offset and subsequence. The key is the seed.
struct Stream {
  /// Added to the channel for the low words that complete 64-bit draws.
  static constexpr std::uint32_t low_words = 1U << 16;

  std::uint64_t seed;
  std::uint32_t channel;
  std::uint32_t first_low;
  std::uint32_t high;
};

/// Block `block` of the realisation that comes `offset` after the stream's first.
FISSURA_INLINE Four<std::int32_t> random_block(const Stream& stream, std::int32_t offset,
                                               std::int32_t block) {
  const std::uint32_t low = stream.first_low + static_cast<std::uint32_t>(offset);
#if defined(__CUDA_ARCH__)
  const uint4 words = curand_Philox4x32_10(
      make_uint4(static_cast<std::uint32_t>(block), stream.channel, low, stream.high),
      make_uint2(static_cast<std::uint32_t>(stream.seed),
                 static_cast<std::uint32_t>(stream.seed >> 32)));
  const Four<std::uint32_t> x{words.x, words.y, words.z, words.w};
#else
  const auto x = philox_rounds<std::uint64_t>(
      {static_cast<std::uint32_t>(block), stream.channel, low, stream.high}, stream.seed);
#endif
  return {static_cast<std::int32_t>(x.a), static_cast<std::int32_t>(x.b),
          static_cast<std::int32_t>(x.c), static_cast<std::int32_t>(x.d)};
}

} // namespace fissura
