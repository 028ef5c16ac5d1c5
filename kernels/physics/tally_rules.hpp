#pragma once

#include <cstdint>
#include <type_traits>

#include "fissura/physics/record_fields.hpp"
#include "fissura/physics/scalar_lanes.hpp"
#include "fissura/physics/tables.hpp"

// A Sink receives what the walkers find, in lanes:
//   count(mask, cell), uncount(mask, cell)   add or take one, modulo 2^64
//   keep(mask, offset, tip, time)            the end of a realisation
//   trace(mask, grain)                       a grain that drew a toughness, for replay
// It may also have `count_end(tables, mask, row, time)`, which adds one to the bin of that time in
// a row of bins, and looks the bin up when that suits it.

namespace fissura {

template <class Sink, class = void> inline constexpr bool counts_ends = false;
template <class Sink>
inline constexpr bool counts_ends<Sink, std::void_t<decltype(&Sink::count_end)>> = true;

/// Time cells are indexed by the exponent and first two mantissa bits. Cell 0 is for zero, cell 1
/// for all other times below 2^-41 s, and the last for all from 2^61 s.
struct TimeGrid {
  static constexpr int shift = 21;
  static constexpr int lowest = (127 - 41) * 4 - 2;
  static constexpr int cells = (41 + 61) * 4 + 3;
};

/// Fine bins, for quantiles and lives, are indexed by the exponent and first five mantissa bits,
/// and include their upper limits. A fine cell is the bin plus the number of marks passed, which
/// are the observation times and the starts of steps, so no cell straddles a mark.
struct FineGrid {
  static constexpr int shift = 18;
  static constexpr int bins = (255 << 5) + 1;

  template <class Int> FISSURA_INLINE static Int bin(Int time_bits) {
    return (time_bits + Int((1 << shift) - 1)) >> shift;
  }
};

/// In place of a toughness, for the grains that a leap passes over. `k` is then the load factor.
inline constexpr float passed_over = -1;

template <class Real> struct TracedGrain {
  Real start; ///< In grain sizes from the start of the crack.
  Real k;
  Real toughness;
  Real duration;
  Real clock;                 ///< When the tip left it; when the tip reached it, if it never did.
  Real step = Real(0.0F);     ///< Under service steps: the kernels' step,
  Real in_step = Real(0.0F);  ///< and for a leap, the clock since its start.
  Real log_time = Real(0.0F); ///< log2(length / velocity), of a grain that was timed.
};

template <class Real> FISSURA_INLINE auto time_bin(const CrackTables& tables, Real time) {
  using Int = decltype(as_bits(time));
  const Int index = clamp((as_bits(time) >> TimeGrid::shift) - Int(TimeGrid::lowest),
                          lesser(as_bits(time), Int(1)), Int(TimeGrid::cells - 1));
  const TimeCellFields<Int> cell(load_four(tables.time_cells.items, index));
  return increment_where(time > cell.limit, cell.bin);
}

template <class Int> FISSURA_INLINE Int tip_cell(const CellLayout& layout, Int time, Int edge) {
  return time * Int(layout.grains + 1) + edge + Int(layout.tips_start);
}

/// The tip stood at `edge` for observations `from` to `to - 1`. Rows hold changes, so this costs
/// the same however many observations that is.
template <class Sink, class Mask, class Int>
FISSURA_INLINE void tally_stay(const CellLayout& layout, Sink& sink, Mask mask, Int edge, Int from,
                               Int to) {
  sink.count(mask, tip_cell(layout, from, edge));
  sink.uncount(mask, tip_cell(layout, to, edge));
}

/// The tip reached `edge` at `time`, after so many `marks` and before observation `from`, and
/// stays there.
template <class Sink, class Mask, class Int, class Real>
FISSURA_INLINE void tally_end(const CrackTables& tables, Sink& sink, Mask mask, Int offset,
                              Int edge, Int from, Int marks, Real time) {
  const CellLayout& layout = tables.layout;
  const Mask failed = edge == Int(layout.grains);
  const Int row = select(failed, Int(layout.length_bins), edge >> layout.length_shift);
  sink.count(mask, tip_cell(layout, from, edge));
  if constexpr (counts_ends<Sink>) {
    sink.count_end(tables, mask, row, time);
  } else {
    sink.count(mask, row * Int(CellLayout::time_bins) + time_bin(tables, time));
  }
  // Times of 0 have a coarse bin to themselves already.
  const Int fine =
      select(failed, Int(layout.fine_start + layout.fine_cells), Int(layout.fine_start));
  sink.count(mask && time > Real(0.0F), fine + marks + FineGrid::bin(as_bits(time)));
  sink.keep(mask, offset, edge, time);
}

} // namespace fissura
