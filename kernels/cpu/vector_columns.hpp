#pragma once

#include "fissura/cpu/vector_lanes.hpp"
#include "fissura/physics/tables.hpp"

// Tables of 64 rows in registers. Only AVX-512 can pick from so many in three instructions, and
// Highway has no operation that picks from two vectors.

namespace fissura::HWY_NAMESPACE {

#if HWY_TARGET == HWY_AVX3

/// From two vectors of words, by the last five bits of each index.
FISSURA_INLINE __m512i pick_of_two(const std::int32_t* words, __m512i index) {
  return _mm512_permutex2var_epi32(_mm512_load_si512(words), index,
                                   _mm512_load_si512(words + vector_width));
}

FISSURA_INLINE __m512i pick_row(const std::int32_t* column, __m512i row) {
  constexpr int half = GrainColumns::rows / 2;
  return _mm512_mask_blend_epi32(_mm512_test_epi32_mask(row, _mm512_set1_epi32(half)),
                                 pick_of_two(column, row), pick_of_two(column + half, row));
}

template <int Vectors> struct KernelLanes : VectorLanes<Vectors> {
  using Int = Ints<Vectors>;

  FISSURA_INLINE static Int pick_rows_of(const std::int32_t* column, const Int& row) {
    FISSURA_EACH(Int, {pick_row(column, row.parts[i].raw)});
  }

  FISSURA_INLINE static Eight<Int> pick_rows(const GrainColumns& table, const Int& row) {
    const auto word = [&](int index) { return pick_rows_of(table.of_word[index], row); };
    return {{word(0), word(1), word(2), word(3)}, {word(4), word(5), word(6), word(7)}};
  }

  /// The last row whose hazard starts at or below the target.
  FISSURA_INLINE static Int search_rows(const GrainColumns& table, const Int& target) {
    Int item(1);
    FISSURA_UNROLL
    for (int first = 1; first < GrainColumns::rows; first *= 2) {
      // A round can meet only the items from `first` up to twice that.
      const std::int32_t* const items = table.search + first / vector_width * vector_width;
      Int met;
      FISSURA_UNROLL
      for (int i = 0; i < Vectors; ++i) {
        met.parts[i].raw =
            first > vector_width
                ? pick_of_two(items, item.parts[i].raw)
                : _mm512_permutexvar_epi32(item.parts[i].raw, _mm512_load_si512(items));
      }
      item = select(met > target, item + item, item + item + Int(1));
    }
    return item - Int(GrainColumns::rows);
  }
};

#else

template <int Vectors> using KernelLanes = VectorLanes<Vectors>;

#endif

} // namespace fissura::HWY_NAMESPACE
