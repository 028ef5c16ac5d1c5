#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "fissura/cpu/vector_lanes.hpp"

// A record of a table in every lane, by plain loads and a transposition. A kernel that gathers
// instead runs at half the speed on Skylake.

namespace fissura::HWY_NAMESPACE {

using Vector = hn::Vec<Tag<std::int32_t>>;

/// Where the record of each lane starts, in words. The offsets pass through memory, which beats
/// extracting lanes. They go in 32 bytes at a time, because a load waits longer for a wider store,
/// and come out in pairs, which halves the loads.
template <class Record, int Vectors> class RecordOffsets {
public:
  FISSURA_INLINE void set(const Ints<Vectors>& index) {
    static_assert(sizeof(Record) == 16 || sizeof(Record) == 32);
    const Ints<Vectors> offsets = index << (sizeof(Record) == 16 ? 2 : 3);
    FISSURA_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      if constexpr (vector_width > 8) {
        const hn::Half<Tag<std::int32_t>> half;
        hn::Store(hn::LowerHalf(half, offsets.parts[i]), half, offsets_[i]);
        hn::Store(hn::UpperHalf(half, offsets.parts[i]), half, offsets_[i] + vector_width / 2);
      } else {
        hn::Store(offsets.parts[i], Tag<std::int32_t>(), offsets_[i]);
      }
    }
    asm("" : "+m"(offsets_));
  }

  FISSURA_INLINE void read(int vector, std::size_t (&lanes)[vector_width]) const {
    FISSURA_UNROLL
    for (int lane = 0; lane < vector_width; lane += 2) {
      std::uint64_t pair = 0;
      memcpy(&pair, &offsets_[vector][lane], sizeof pair);
      asm("" : "+r"(pair));
      lanes[lane] = pair & 0xFFFFFFFFU;
      lanes[lane + 1] = pair >> 32;
    }
  }

private:
  HWY_ALIGN std::int32_t offsets_[Vectors][vector_width];
};

/// A vector whose block j, of `Block` words, comes from the record of lane 4j.
template <std::size_t Block, class VectorTag = Tag<std::int32_t>>
FISSURA_INLINE hn::Vec<VectorTag> load_blocks(const std::int32_t* words,
                                              const std::size_t* offsets) {
  constexpr std::size_t blocks = hn::MaxLanes(VectorTag()) / Block;
  if constexpr (blocks == 1) {
    return hn::LoadU(VectorTag(), words + *offsets);
  } else {
    using Half = hn::Half<VectorTag>;
    return hn::Combine(VectorTag(), load_blocks<Block, Half>(words, offsets + 2 * blocks),
                       load_blocks<Block, Half>(words, offsets));
  }
}

/// Turns rows, whose block j belongs to lane 4j plus the row's number, into vector `i` of `words`.
template <int Vectors>
FISSURA_INLINE void transpose(const Vector (&rows)[4], Four<Ints<Vectors>>& words, int i) {
  const Tag<std::int32_t> tag;
  const Tag<std::uint64_t> pairs;
  const auto low01 = hn::BitCast(pairs, hn::InterleaveLower(tag, rows[0], rows[1]));
  const auto low23 = hn::BitCast(pairs, hn::InterleaveLower(tag, rows[2], rows[3]));
  const auto high01 = hn::BitCast(pairs, hn::InterleaveUpper(tag, rows[0], rows[1]));
  const auto high23 = hn::BitCast(pairs, hn::InterleaveUpper(tag, rows[2], rows[3]));
  words.a.parts[i] = hn::BitCast(tag, hn::InterleaveLower(pairs, low01, low23));
  words.b.parts[i] = hn::BitCast(tag, hn::InterleaveUpper(pairs, low01, low23));
  words.c.parts[i] = hn::BitCast(tag, hn::InterleaveLower(pairs, high01, high23));
  words.d.parts[i] = hn::BitCast(tag, hn::InterleaveUpper(pairs, high01, high23));
}

/// Fills vector `i` of `words` with the words that stand at `first` plus each lane's offset.
template <int Vectors>
FISSURA_INLINE void load_vector(const std::int32_t* first, const std::size_t* lanes,
                                Four<Ints<Vectors>>& words, int i) {
  transpose({load_blocks<4>(first, lanes), load_blocks<4>(first, lanes + 1),
             load_blocks<4>(first, lanes + 2), load_blocks<4>(first, lanes + 3)},
            words, i);
}

template <int Vectors>
FISSURA_INLINE void load_vector(const std::int32_t* first, const std::size_t* lanes,
                                Eight<Ints<Vectors>>& words, int i) {
#if HWY_TARGET == HWY_AVX3
  Vector low[4];
  Vector high[4];
  FISSURA_UNROLL
  for (int row = 0; row < 4; ++row) {
    // Highway has no operation that takes the even or the odd blocks of two vectors.
    const Vector early = load_blocks<8>(first, lanes + row);
    const Vector late = load_blocks<8>(first, lanes + row + 8);
    low[row].raw = _mm512_shuffle_i32x4(early.raw, late.raw, _MM_SHUFFLE(2, 0, 2, 0));
    high[row].raw = _mm512_shuffle_i32x4(early.raw, late.raw, _MM_SHUFFLE(3, 1, 3, 1));
  }
  transpose(low, words.low, i);
  transpose(high, words.high, i);
#else
  load_vector(first, lanes, words.low, i);
  load_vector(first + 4, lanes, words.high, i);
#endif
}

template <template <class> class Group, class Record, int Vectors>
FISSURA_INLINE Group<Ints<Vectors>>
load_words(const Record* table, const RecordOffsets<Record, Vectors>& offsets, int word) {
  const std::int32_t* first = reinterpret_cast<const std::int32_t*>(table) + word;
  Group<Ints<Vectors>> words;
  FISSURA_UNROLL
  for (int i = 0; i < Vectors; ++i) {
    std::size_t lanes[vector_width];
    offsets.read(i, lanes);
    load_vector(first, lanes, words, i);
  }
  return words;
}

template <class Record, int Vectors>
FISSURA_INLINE Four<Ints<Vectors>> load_four(const Record* table, const Ints<Vectors>& index,
                                             int word = 0) {
  RecordOffsets<Record, Vectors> offsets;
  offsets.set(index);
  return load_words<Four>(table, offsets, word);
}

template <class Record, int Vectors>
FISSURA_INLINE Eight<Ints<Vectors>> load_eight(const Record* table, const Ints<Vectors>& index) {
  RecordOffsets<Record, Vectors> offsets;
  offsets.set(index);
  return load_words<Eight>(table, offsets, 0);
}

} // namespace fissura::HWY_NAMESPACE

template <class Record, int Vectors>
struct fissura::RecordPlace<Record, fissura::HWY_NAMESPACE::Ints<Vectors>> {
  using Int = HWY_NAMESPACE::Ints<Vectors>;
  HWY_NAMESPACE::RecordOffsets<Record, Vectors> offsets;

  FISSURA_INLINE void set(const Int& record) { offsets.set(record); }
  FISSURA_INLINE Four<Int> four(const Record* table, int word = 0) const {
    return HWY_NAMESPACE::load_words<Four>(table, offsets, word);
  }
  FISSURA_INLINE Eight<Int> eight(const Record* table) const {
    return HWY_NAMESPACE::load_words<Eight>(table, offsets, 0);
  }
};
