#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

#include "fissura/physics/philox.hpp"
#include "fissura/physics/portable.hpp"

// The lane operations that the physics is written in, for one lane: the reference back end and a
// CUDA thread. Each is exact or correctly rounded, so every back end gets the same bits.

namespace fissura {

FISSURA_INLINE float fused(float a, float b, float c) { return fmaf(a, b, c); }
FISSURA_INLINE float lesser(float a, float b) { return a < b ? a : b; }
FISSURA_INLINE float greater(float a, float b) { return a > b ? a : b; }
FISSURA_INLINE std::int32_t lesser(std::int32_t a, std::int32_t b) { return a < b ? a : b; }
FISSURA_INLINE std::int32_t greater(std::int32_t a, std::int32_t b) { return a > b ? a : b; }
FISSURA_INLINE float select(bool mask, float yes, float no) { return mask ? yes : no; }
FISSURA_INLINE std::int32_t select(bool mask, std::int32_t yes, std::int32_t no) {
  return mask ? yes : no;
}
/// A thread answers for itself, which lets it skip work that a vector could only mask.
FISSURA_INLINE bool any(bool mask) { return mask; }
/// Whether at least one in `parts` of the lanes that run together is chosen. On a GPU they are the
/// threads of a warp that have come here together. It may order work, but must change no result.
FISSURA_INLINE bool one_in([[maybe_unused]] int parts, bool mask) {
#if defined(__CUDA_ARCH__)
  const unsigned together = __activemask();
  return parts * __popc(__ballot_sync(together, mask)) >= __popc(together);
#else
  return mask;
#endif
}
FISSURA_INLINE bool most(bool mask) { return one_in(2, mask); }
/// `mask && !unwanted`, which is one instruction on vectors.
FISSURA_INLINE bool unless(bool mask, bool unwanted) { return mask && !unwanted; }
FISSURA_INLINE std::int32_t increment_where(bool mask, std::int32_t x) { return mask ? x + 1 : x; }

FISSURA_INLINE float to_real(std::int32_t x) { return static_cast<float>(x); }
FISSURA_INLINE std::int32_t truncate(float x) { return static_cast<std::int32_t>(x); }
FISSURA_INLINE float as_real(std::int32_t bits) {
  float x = 0;
  memcpy(&x, &bits, sizeof x);
  return x;
}
FISSURA_INLINE std::int32_t as_bits(float x) {
  std::int32_t bits = 0;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}
/// The first 31 bits of a random word, which compare and convert without regard to sign.
FISSURA_INLINE std::int32_t first_bits(std::int32_t word) {
  return static_cast<std::int32_t>(static_cast<std::uint32_t>(word) >> 1);
}

template <class Visitor> FISSURA_INLINE void for_each_lane(bool mask, Visitor&& visit) {
  if (mask) {
    visit(0);
  }
}

/// Lanes laid out in memory, so that the rare paths can work on one at a time.
template <class Value> struct Spilled {
  Value value;

  FISSURA_INLINE explicit Spilled(Value lanes) : value(lanes) {}
  FISSURA_INLINE Value& operator[](int /*lane*/) { return value; }
  [[nodiscard]] FISSURA_INLINE Value load() const { return value; }
};

/// The bits of the four words at `word` in record `index`.
template <class Record>
FISSURA_INLINE Four<std::int32_t> load_four(const Record* table, std::int32_t index, int word = 0) {
  const char* address = reinterpret_cast<const char*>(table + index) + sizeof(float) * word;
#if defined(__CUDA_ARCH__)
  const int4 words = __ldg(reinterpret_cast<const int4*>(address));
  return {words.x, words.y, words.z, words.w};
#else
  Four<std::int32_t> words{};
  memcpy(&words, address, sizeof words);
  return words;
#endif
}

template <class Value> struct Eight { Four<Value> low, high; };

/// The bits of a whole record of eight words.
template <class Record>
FISSURA_INLINE Eight<std::int32_t> load_eight(const Record* table, std::int32_t index) {
  return {load_four(table, index), load_four(table, index, 4)};
}

/// A record that a later stage will load. Vectors gain by working out their addresses early.
template <class Record, class Int> struct RecordPlace {
  Int index;

  FISSURA_INLINE void set(Int record) { index = record; }
  FISSURA_INLINE Four<Int> four(const Record* table, int word = 0) const {
    return load_four(table, index, word);
  }
  FISSURA_INLINE Eight<Int> eight(const Record* table) const { return load_eight(table, index); }
};

struct ScalarLanes {
  using Real = float;
  using Int = std::int32_t;
  using Mask = bool;
  static constexpr int width = 1;

  FISSURA_INLINE static Int lane_numbers() { return 0; }
  FISSURA_INLINE static Four<Int> random(const Stream& stream, Int offset, Int block) {
    return random_block(stream, offset, block);
  }
};

template <class Lanes> using RealOf = typename Lanes::Real;
template <class Lanes> using IntOf = typename Lanes::Int;
template <class Lanes> using MaskOf = typename Lanes::Mask;

template <class Value> FISSURA_INLINE Value clamp(Value x, Value low, Value high) {
  return lesser(greater(x, low), high);
}

/// The word that `slot`, from 0 to 3, names.
template <class Value, class Int> FISSURA_INLINE Value pick(const Four<Value>& words, Int slot) {
  const auto odd = (slot & Int(1)) == Int(1);
  return select(slot > Int(1), select(odd, words.d, words.c), select(odd, words.b, words.a));
}

} // namespace fissura
