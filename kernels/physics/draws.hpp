#pragma once

#include <cstdint>

#include "fissura/physics/scalar_lanes.hpp"

// Every draw has 64 bits. The hot loops look at the first 31, and fetch the rest only where they
// could change a decision or a draw is too near 0 or 1 for 31 bits to describe it.

namespace fissura {

inline constexpr std::int32_t largest_word = 0x7FFFFFFF;

/// The whole of draw `slot` of a block. It is never 2^64 - 1, so that threshold means "always".
FISSURA_INLINE std::uint64_t whole_draw(Stream stream, std::int32_t offset, std::int32_t block,
                                        std::int32_t slot, std::int32_t word) {
  stream.channel += Stream::low_words;
  const auto low = static_cast<std::uint32_t>(pick(random_block(stream, offset, block), slot));
  const std::uint64_t draw = (std::uint64_t{static_cast<std::uint32_t>(word)} << 32) | low;
  return draw == ~std::uint64_t{0} ? draw - 1 : draw;
}

/// One draw in every lane, with the address at which the rest of it is found.
template <class Lanes> struct Draw {
  IntOf<Lanes> word;
  IntOf<Lanes> offset;
  IntOf<Lanes> block;
  IntOf<Lanes> slot;
};

/// Calls `visit(lane, draw)` with the 64-bit draw of each chosen lane.
template <class Lanes, class Visitor>
FISSURA_INLINE void for_each_whole_draw(const Stream& stream, const Draw<Lanes>& draw,
                                        MaskOf<Lanes> mask, Visitor&& visit) {
  Spilled<IntOf<Lanes>> word(draw.word);
  Spilled<IntOf<Lanes>> offset(draw.offset);
  Spilled<IntOf<Lanes>> block(draw.block);
  Spilled<IntOf<Lanes>> slot(draw.slot);
  for_each_lane(mask, [&](int lane) {
    visit(lane, whole_draw(stream, offset[lane], block[lane], slot[lane], word[lane]));
  });
}

/// A uniform number and one minus it, each to float's relative precision.
template <class Real> struct Uniform {
  Real value;
  Real complement;
};

template <class Int> FISSURA_INLINE auto coarse_uniform(Int bits) {
  using Real = decltype(to_real(bits));
  return Uniform<Real>{fused(to_real(bits), Real(0x1p-31F), Real(0x1p-32F)),
                       fused(to_real(bits ^ Int(largest_word)), Real(0x1p-31F), Real(0x1p-32F))};
}

FISSURA_INLINE Uniform<float> fine_uniform(std::uint64_t draw) {
  return {fused(static_cast<float>(draw), 0x1p-64F, 0x1p-65F),
          fused(static_cast<float>(~draw), 0x1p-64F, 0x1p-65F)};
}

template <class Int> FISSURA_INLINE auto is_extreme(Int bits) {
  return lesser(bits, bits ^ Int(largest_word)) < Int(1 << 15);
}

template <class Lanes>
FISSURA_INLINE Uniform<RealOf<Lanes>> draw_uniform(const Stream& stream, const Draw<Lanes>& draw,
                                                   MaskOf<Lanes> active) {
  const IntOf<Lanes> bits = first_bits(draw.word);
  Uniform<RealOf<Lanes>> uniform = coarse_uniform(bits);
  const MaskOf<Lanes> rare = active && is_extreme(bits);
  if (FISSURA_RARELY(any(rare))) {
    Spilled<RealOf<Lanes>> value(uniform.value);
    Spilled<RealOf<Lanes>> complement(uniform.complement);
    for_each_whole_draw(stream, draw, rare, [&](int lane, std::uint64_t whole) {
      value[lane] = fine_uniform(whole).value;
      complement[lane] = fine_uniform(whole).complement;
    });
    uniform = {value.load(), complement.load()};
  }
  return uniform;
}

template <class Real> struct UniformPair { Uniform<Real> first, second; };

/// A draw and the one after it, whose word is `next_word`, with one test for the rare path.
template <class Lanes>
FISSURA_INLINE UniformPair<RealOf<Lanes>> draw_pair(const Stream& stream, const Draw<Lanes>& draw,
                                                    IntOf<Lanes> next_word, MaskOf<Lanes> active) {
  const IntOf<Lanes> bits = first_bits(draw.word);
  const IntOf<Lanes> next_bits = first_bits(next_word);
  if (FISSURA_RARELY(any(active && (is_extreme(bits) || is_extreme(next_bits))))) {
    return {draw_uniform(stream, draw, active),
            draw_uniform<Lanes>(
                stream, {next_word, draw.offset, draw.block, draw.slot + IntOf<Lanes>(1)}, active)};
  }
  return {coarse_uniform(bits), coarse_uniform(next_bits)};
}

} // namespace fissura
