#pragma once

#include "fissura/physics/crossing_time.hpp"
#include "fissura/physics/summed_loads.hpp"

// A tip that waits in a grain need not go through a long record row by row. The rows lie in a tree
// of spans. The tip passes a span whole if it would still be in the grain at its end, and otherwise
// tries the span's parts. So it climbs to longer spans and comes down again to the row in which it
// gets through, at a cost that goes with the logarithm of the rows. See docs/methods.md.

namespace fissura {

/// The longest span that starts with each lane's step, or `no_span`.
template <class Int> FISSURA_INLINE Int span_from(const CrackTables& tables, Int step) {
  return pick(load_four(tables.span_entries.items, step >> 2), step & Int(3));
}

/// The value of a span's curve in equal cells, at a place from 0 to 1.
template <class Real, class Int>
FISSURA_INLINE Real span_cells_at(const CrackTables& tables, const SpanFields<Int>& span,
                                  Real place) {
  const Real cells = place * span.cubics;
  const Int cell = truncate(cells);
  const Real t = cells - to_real(cell);
  const CubicFields<Int> cubic(load_four(tables.span_distances.items, span.first_cubic + cell));
  return fused(fused(fused(cubic.c3, t, cubic.c2), t, cubic.c1), t, cubic.c0);
}

/// The same for one in pieces, by a binary search in the lanes that want it.
template <class Real, class Int, class Mask>
FISSURA_INLINE Real span_pieces_at(const CrackTables& tables, const SpanFields<Int>& span,
                                   Real place, Mask wanted) {
  const auto piece_at = [&](Int index) {
    return CubicFields<Int>(load_four(tables.span_distances.items, index));
  };
  Int first = span.first_cubic;
  for (Int count = select(wanted, truncate(span.cubics), Int(1)); any(count > Int(1));) {
    const Int half = count >> 1;
    first = select(place < piece_at(first + half).c3, first, first + half);
    count = count - half;
  }
  const CubicFields<Int> piece = piece_at(first);
  const Real x = place - piece.c3;
  return fused(fused(piece.c2, x, piece.c1), x, piece.c0);
}

/// The share of a grain that is crossed during a span, in which the highest K is `k`. It is over 1
/// where only the parts of the span can tell: the grain may break at once, or K is not in
/// proportion to the main load, or the table of speeds does not reach.
template <class Real, class Int, class Mask>
FISSURA_INLINE Real share_in_span(const CrackTables& tables, const SpanFields<Int>& span, Real k,
                                  Real toughness, Real log_time, Mask has_one_load) {
  constexpr float unknown = 2;
  constexpr float just_under_one = 0x1.fffffep-1F;
  const Real log_speed = Real(0.0F) - log_crossing_time(tables, k, toughness, Real(0.0F));
  const Real axis = tables.speeds.size > 0 ? k / greater(toughness, Real(negligible_k)) : log_speed;
  const Real place = (axis - Real(tables.span_axis.lowest)) * Real(tables.span_axis.per_range);
  const Mask grows = toughness * Real(tables.threshold_ratio) < k && place > Real(0.0F);

  Real share(unknown);
  if (tables.span_distances.size > 0) {
    const Mask is_known = has_one_load && place < Real(1.0F);
    const Real within = clamp(place, Real(0.0F), Real(just_under_one));
    const Real log_duration = tables.span_axis.has_pieces != 0
                                  ? span_pieces_at(tables, span, within, is_known && grows)
                                  : span_cells_at(tables, span, within);
    const Real log_share = clamp(log_duration + (log_speed - log_time), Real(-96.0F), Real(1.0F));
    share = select(is_known, exp_two(log_share), share);
  }
  return select(k < toughness, select(grows, share, Real(0.0F)), Real(unknown));
}

/// A lane that passes its `span` moves on to the next, and any other goes down to the span's first
/// part. Returns those that have passed the last span of their block.
template <class Grains, class Real, class Int, class Mask>
FISSURA_INLINE Mask try_span(const CrackTables& tables, const typename Grains::Grain& grain,
                             Real toughness, Mask trying, Int& span, Int& step,
                             CompensatedSum<Real>& crossed_share) {
  const Int index = greater(span, Int(0));
  const SpanFields<Int> tried(load_eight(tables.spans.items, index));
  const Real log_time = Grains::log_time_of(tables, grain);
  Real crossed;
  if constexpr (Grains::sums_loads) {
    const Real k = highest_within(load_eight(tables.span_factors.items, index), grain.terms);
    crossed = share_in_span(tables, tried, k, toughness, log_time,
                            trying && feels_main_load_alone(grain.terms));
  } else {
    const Real k = grain.k * tried.highest_factor;
    crossed = share_in_span(tables, tried, k, toughness, log_time, trying);
  }
  const Mask passes = trying && crossed < greater(Real(1.0F) - crossed_share.total, Real(0.0F));
  crossed_share.add(passes, crossed);
  step = select(passes, step + tried.rows, step);
  span = select(trying, select(passes, tried.next, tried.first_part), span);
  return passes && span == Int(no_span);
}

} // namespace fissura
