#pragma once

#include <cstdint>

#include <hwy/highway.h>

#include "fissura/physics/scalar_lanes.hpp"

// The lane operations of scalar_lanes.hpp on Highway vectors, for the instruction set that this
// file is compiled for. A Pack is several independent vectors: their instructions interleave,
// which hides the latency of the long chain from Philox to a crossing time.

namespace fissura::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class Item> using Tag = hn::ScalableTag<Item>;
inline constexpr int vector_width = static_cast<int>(hn::MaxLanes(Tag<float>()));

#define FISSURA_EACH(Result, expression)                                                           \
  Result result;                                                                                   \
  FISSURA_UNROLL for (int i = 0; i < Vectors; ++i) { result.parts[i] = expression; }               \
  return result

/// Copied a vector at a time. Left to itself, GCC copies such a struct through the stack in 16-byte
/// pieces, and the wider load that follows stalls on them.
template <class Part, int Vectors> struct Parts {
  Part items[Vectors];

  Parts() = default;
  FISSURA_INLINE Parts(const Parts& other) { *this = other; }
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): a vector may be copied onto itself.
  FISSURA_INLINE Parts& operator=(const Parts& other) {
    FISSURA_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      items[i].raw = other.items[i].raw;
    }
    return *this;
  }
  FISSURA_INLINE Part& operator[](int i) { return items[i]; }
  FISSURA_INLINE const Part& operator[](int i) const { return items[i]; }
};

template <int Vectors> struct Masks {
  static_assert(Vectors * vector_width <= 64, "a mask must fit in 64 bits");
  Parts<hn::Mask<Tag<std::int32_t>>, Vectors> parts;
};

template <class Item, int Vectors> struct Pack {
  Parts<hn::Vec<Tag<Item>>, Vectors> parts;

  Pack() = default;
  FISSURA_INLINE explicit Pack(Item value) {
    FISSURA_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      // As a float, because GCC builds an integer constant in three slow steps each time.
      parts[i] = hn::BitCast(Tag<Item>(), hn::Set(Tag<float>(), __builtin_bit_cast(float, value)));
    }
  }
};

template <int Vectors> using Reals = Pack<float, Vectors>;
template <int Vectors> using Ints = Pack<std::int32_t, Vectors>;

#define FISSURA_BINARY(name, function)                                                             \
  template <class Item, int Vectors>                                                               \
  FISSURA_INLINE Pack<Item, Vectors> name(const Pack<Item, Vectors>& a,                            \
                                          const Pack<Item, Vectors>& b) {                          \
    FISSURA_EACH(decltype(Pack<Item, Vectors>()), hn::function(a.parts[i], b.parts[i]));           \
  }
FISSURA_BINARY(operator+, Add)
FISSURA_BINARY(operator-, Sub)
FISSURA_BINARY(operator*, Mul)
FISSURA_BINARY(operator/, Div)
FISSURA_BINARY(operator&, And)
FISSURA_BINARY(operator|, Or)
FISSURA_BINARY(operator^, Xor)
FISSURA_BINARY(lesser, Min)
FISSURA_BINARY(greater, Max)

#define FISSURA_COMPARISON(name, function)                                                         \
  template <class Item, int Vectors>                                                               \
  FISSURA_INLINE Masks<Vectors> name(const Pack<Item, Vectors>& a, const Pack<Item, Vectors>& b) { \
    FISSURA_EACH(Masks<Vectors>,                                                                   \
                 hn::RebindMask(Tag<std::int32_t>(), hn::function(a.parts[i], b.parts[i])));       \
  }
FISSURA_COMPARISON(operator<, Lt)
FISSURA_COMPARISON(operator>, Gt)
FISSURA_COMPARISON(operator==, Eq)

template <int Vectors>
FISSURA_INLINE Masks<Vectors> operator&&(const Masks<Vectors>& a, const Masks<Vectors>& b) {
  FISSURA_EACH(Masks<Vectors>, hn::And(a.parts[i], b.parts[i]));
}
template <int Vectors>
FISSURA_INLINE Masks<Vectors> operator||(const Masks<Vectors>& a, const Masks<Vectors>& b) {
  FISSURA_EACH(Masks<Vectors>, hn::Or(a.parts[i], b.parts[i]));
}
template <int Vectors>
FISSURA_INLINE Masks<Vectors> unless(const Masks<Vectors>& mask, const Masks<Vectors>& unwanted) {
  FISSURA_EACH(Masks<Vectors>, hn::AndNot(unwanted.parts[i], mask.parts[i]));
}
template <int Vectors> FISSURA_INLINE bool any(const Masks<Vectors>& mask) {
  auto joined = mask.parts[0];
  FISSURA_UNROLL
  for (int i = 1; i < Vectors; ++i) {
    joined = hn::Or(joined, mask.parts[i]);
  }
  return !hn::AllFalse(Tag<std::int32_t>(), joined);
}

template <class Item, int Vectors>
FISSURA_INLINE Pack<Item, Vectors>
select(const Masks<Vectors>& mask, const Pack<Item, Vectors>& yes, const Pack<Item, Vectors>& no) {
  FISSURA_EACH(
      decltype(Pack<Item, Vectors>()),
      hn::IfThenElse(hn::RebindMask(Tag<Item>(), mask.parts[i]), yes.parts[i], no.parts[i]));
}
template <int Vectors>
FISSURA_INLINE Ints<Vectors> increment_where(const Masks<Vectors>& mask, const Ints<Vectors>& x) {
#if HWY_TARGET == HWY_AVX3
  return select(mask, x + Ints<Vectors>(1), x); // One masked addition.
#else
  FISSURA_EACH(Ints<Vectors>,
               hn::Sub(x.parts[i], hn::VecFromMask(Tag<std::int32_t>(), mask.parts[i])));
#endif
}
template <int Vectors>
FISSURA_INLINE Reals<Vectors> fused(const Reals<Vectors>& a, const Reals<Vectors>& b,
                                    const Reals<Vectors>& c) {
  FISSURA_EACH(Reals<Vectors>, hn::MulAdd(a.parts[i], b.parts[i], c.parts[i]));
}

// The compiler's own vectors serve three operations better: Highway keeps a constant shift in a
// register, and spends three instructions on an overflow that our conversions never have.
using Whole [[gnu::vector_size(sizeof(std::int32_t) * vector_width)]] = std::int32_t;
FISSURA_INLINE hn::Vec<Tag<std::int32_t>> from_whole(Whole x) {
  using Result = hn::Vec<Tag<std::int32_t>>;
  return Result{reinterpret_cast<decltype(Result::raw)>(x)};
}
template <int Vectors> FISSURA_INLINE Ints<Vectors> operator>>(const Ints<Vectors>& x, int bits) {
  FISSURA_EACH(Ints<Vectors>, from_whole(reinterpret_cast<Whole>(x.parts[i].raw) >> bits));
}
template <int Vectors> FISSURA_INLINE Ints<Vectors> operator<<(const Ints<Vectors>& x, int bits) {
  FISSURA_EACH(Ints<Vectors>, from_whole(reinterpret_cast<Whole>(x.parts[i].raw) << bits));
}
template <int Vectors> FISSURA_INLINE Ints<Vectors> truncate(const Reals<Vectors>& x) {
  FISSURA_EACH(Ints<Vectors>, from_whole(__builtin_convertvector(x.parts[i].raw, Whole)));
}

template <int Vectors> FISSURA_INLINE Reals<Vectors> to_real(const Ints<Vectors>& x) {
  FISSURA_EACH(Reals<Vectors>, hn::ConvertTo(Tag<float>(), x.parts[i]));
}
template <int Vectors> FISSURA_INLINE Reals<Vectors> as_real(const Ints<Vectors>& x) {
  FISSURA_EACH(Reals<Vectors>, hn::BitCast(Tag<float>(), x.parts[i]));
}
template <int Vectors> FISSURA_INLINE Ints<Vectors> as_bits(const Reals<Vectors>& x) {
  FISSURA_EACH(Ints<Vectors>, hn::BitCast(Tag<std::int32_t>(), x.parts[i]));
}
template <int Vectors> FISSURA_INLINE Ints<Vectors> first_bits(const Ints<Vectors>& x) {
  FISSURA_EACH(Ints<Vectors>,
               hn::BitCast(Tag<std::int32_t>(),
                           hn::ShiftRight<1>(hn::BitCast(Tag<std::uint32_t>(), x.parts[i]))));
}

template <int Vectors> FISSURA_INLINE std::uint64_t mask_bits(const Masks<Vectors>& mask) {
  std::uint64_t bits = 0;
  FISSURA_UNROLL
  for (int i = 0; i < Vectors; ++i) {
    std::uint64_t part = 0;
    hn::StoreMaskBits(Tag<std::int32_t>(), mask.parts[i], reinterpret_cast<std::uint8_t*>(&part));
    bits |= part << (i * vector_width);
  }
  return bits;
}

template <int Vectors> FISSURA_INLINE bool one_in(int parts, const Masks<Vectors>& mask) {
  return parts * __builtin_popcountll(mask_bits(mask)) >= Vectors * vector_width;
}
template <int Vectors> FISSURA_INLINE bool most(const Masks<Vectors>& mask) {
  return one_in(2, mask);
}

template <int Vectors, class Visitor>
FISSURA_INLINE void for_each_lane(const Masks<Vectors>& mask, Visitor&& visit) {
  for (std::uint64_t bits = mask_bits(mask); bits != 0; bits &= bits - 1) {
    visit(__builtin_ctzll(bits));
  }
}

} // namespace fissura::HWY_NAMESPACE

template <class Item, int Vectors>
struct fissura::Spilled<fissura::HWY_NAMESPACE::Pack<Item, Vectors>> {
  using Lanes = HWY_NAMESPACE::Pack<Item, Vectors>;
  static constexpr std::ptrdiff_t width = HWY_NAMESPACE::vector_width;

  HWY_ALIGN Item items[Vectors * width];

  FISSURA_INLINE explicit Spilled(const Lanes& lanes) {
    FISSURA_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      hwy::HWY_NAMESPACE::Store(lanes.parts[i], HWY_NAMESPACE::Tag<Item>(), items + i * width);
    }
  }
  FISSURA_INLINE Item& operator[](int lane) { return items[lane]; }
  [[nodiscard]] FISSURA_INLINE Lanes load() const {
    FISSURA_EACH(Lanes, hwy::HWY_NAMESPACE::Load(HWY_NAMESPACE::Tag<Item>(), items + i * width));
  }
};

namespace fissura::HWY_NAMESPACE {

/// The even and odd lanes of one vector, each word in the low half of 64 bits.
struct Words {
  using Vector = hn::Vec<Tag<std::uint32_t>>;
  Vector even, odd;

  FISSURA_INLINE Words(Vector even_lanes, Vector odd_lanes) : even(even_lanes), odd(odd_lanes) {}
  FISSURA_INLINE explicit Words(std::uint32_t word)
      : even(hn::Set(Tag<std::uint32_t>(), word)), odd(even) {}
  FISSURA_INLINE explicit Words(hn::Vec<Tag<std::int32_t>> lanes)
      : even(hn::BitCast(Tag<std::uint32_t>(), lanes)), odd(hn::Shuffle2301(even)) {}

  [[nodiscard]] FISSURA_INLINE hn::Vec<Tag<std::int32_t>> joined() const {
    return hn::BitCast(Tag<std::int32_t>(), hn::OddEven(hn::Shuffle2301(odd), even));
  }
};

FISSURA_INLINE Words operator^(const Words& a, const Words& b) {
  return {hn::Xor(a.even, b.even), hn::Xor(a.odd, b.odd)};
}
FISSURA_INLINE Words multiply_low_halves(const Words& x, std::uint32_t factor) {
  const Tag<std::uint32_t> tag;
  return {hn::BitCast(tag, hn::MulEven(x.even, hn::Set(tag, factor))),
          hn::BitCast(tag, hn::MulEven(x.odd, hn::Set(tag, factor)))};
}
FISSURA_INLINE Words high_half(const Words& x) {
  return {hn::Shuffle2301(x.even), hn::Shuffle2301(x.odd)};
}

template <int Vectors> struct VectorLanes {
  using Real = Reals<Vectors>;
  using Int = Ints<Vectors>;
  using Mask = Masks<Vectors>;
  static constexpr int width = Vectors * vector_width;

  FISSURA_INLINE static Int lane_numbers() {
    FISSURA_EACH(Ints<Vectors>, hn::Iota(Tag<std::int32_t>(), i * vector_width));
  }

  FISSURA_INLINE static Four<Int> random(const Stream& stream, const Int& offset,
                                         const Int& block) {
    const Int low = offset + Int(static_cast<std::int32_t>(stream.first_low));
    Four<Int> words;
    FISSURA_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      const Four<Words> x = philox_rounds<Words>(
          {Words(block.parts[i]), Words(stream.channel), Words(low.parts[i]), Words(stream.high)},
          stream.seed);
      words.a.parts[i] = x.a.joined();
      words.b.parts[i] = x.b.joined();
      words.c.parts[i] = x.c.joined();
      words.d.parts[i] = x.d.joined();
    }
    return words;
  }
};

} // namespace fissura::HWY_NAMESPACE
