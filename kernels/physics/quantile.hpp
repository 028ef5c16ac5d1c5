#pragma once

#include <cstdint>

#include "fissura/physics/record_fields.hpp"
#include "fissura/physics/scalar_lanes.hpp"
#include "fissura/physics/tables.hpp"

namespace fissura {

/// The quantile table is indexed by the exponent and first three mantissa bits of the smaller tail
/// probability, so both tails keep their relative precision and no logarithm is taken.
struct QuantileGrid {
  static constexpr int octaves = 65; ///< From 2^-66 to 1/2.
  static constexpr int per_octave = 8;
  static constexpr int per_tail = octaves * per_octave; ///< The lower tail comes first.
  static constexpr int shift = 20;
  static constexpr std::int32_t lowest_bits = (127 - 66) << 23;
  static constexpr std::int32_t highest_bits = (126 << 23) - 1;
};

/// Keeps quotients finite; fifteen orders of magnitude below the median toughness.
inline constexpr float negligible_k = 1e-15F;

FISSURA_INLINE float piecewise_quantile(const Table<QuantilePiece>& pieces, std::int32_t low,
                                        std::int32_t high, float x) {
  while (low < high) {
    const std::int32_t middle = (low + high + 1) / 2;
    if (pieces[middle].start <= x) {
      low = middle;
    } else {
      high = middle - 1;
    }
  }
  const QuantileSegment& cubic = pieces[low].cubic;
  const float local = x - pieces[low].start;
  return fused(fused(fused(cubic.c3, local, cubic.c2), local, cubic.c1), local, cubic.c0);
}

/// Where a pair of tail probabilities lies in the table.
template <class Real> struct QuantilePlace {
  using Int = decltype(as_bits(Real()));

  RecordPlace<QuantileSegment, Int> segment;
  Real x;

  /// `head` is one minus `tail`.
  FISSURA_INLINE void set(Real tail, Real head) {
    const Int bits = clamp(as_bits(lesser(tail, head)), Int(QuantileGrid::lowest_bits),
                           Int(QuantileGrid::highest_bits));
    constexpr int lowest = QuantileGrid::lowest_bits >> QuantileGrid::shift;
    segment.set((bits >> QuantileGrid::shift) +
                select(tail < head, Int(QuantileGrid::per_tail - lowest), Int(-lowest)));
    x = as_real((bits & Int((1 << QuantileGrid::shift) - 1)) | Int(0x3F800000)) - Real(1.0F);
  }
};

template <class Real>
FISSURA_INLINE Real toughness_at(const CrackTables& tables, const QuantilePlace<Real>& place) {
  using Int = typename QuantilePlace<Real>::Int;
  const Real x = place.x;
  const CubicFields<Int> cubic(place.segment.four(tables.quantiles.items));
  Real toughness = fused(fused(fused(cubic.c3, x, cubic.c2), x, cubic.c1), x, cubic.c0);
  const auto irregular = as_bits(cubic.c0) < Int(0);
  if (tables.quantile_pieces.size > 0 && any(irregular)) {
    Spilled<Real> result(toughness);
    Spilled<Real> position(x);
    Spilled<Real> low(cubic.c1);
    Spilled<Real> high(cubic.c2);
    for_each_lane(irregular, [&](int lane) {
      result[lane] = piecewise_quantile(tables.quantile_pieces, truncate(low[lane]),
                                        truncate(high[lane]), position[lane]);
    });
    toughness = result.load();
  }
  return toughness;
}

/// The toughness exceeded with probability `tail`; `head` is one minus that.
template <class Real>
FISSURA_INLINE Real toughness_at(const CrackTables& tables, Real tail, Real head) {
  QuantilePlace<Real> place;
  place.set(tail, head);
  return toughness_at(tables, place);
}

} // namespace fissura
