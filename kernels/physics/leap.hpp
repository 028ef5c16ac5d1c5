#pragma once

#include "fissura/physics/draws.hpp"
#include "fissura/physics/maths.hpp"
#include "fissura/physics/quantile.hpp"
#include "fissura/physics/record_fields.hpp"
#include "fissura/physics/steady_tip.hpp"

// The `leap` sampler times only the grains that take longer than τ, and adds the mean time of the
// rest, as Asmussen and Rosinski (2001) do for the small jumps of a Lévy process. τ is a share ε of
// a scale: the longest crossing so far, or the time left before the next observation or change of
// load if that is less. It is rounded to levels a factor of 2 or 4 apart; at level 0 it is 0.
//
// Grains are thinned (Lewis and Shedler, 1979), so that tables are small for any number of them.
// Each is a candidate with a chance `tail` that is even over a stretch and no less than its chance
// of taking τ. A candidate's toughness comes from that upper tail, and then shows if it does.
//
// A uniform draw u therefore sends the tip to the first grain at which `Σ -ln(1 - tail)` from the
// tip passes `-ln u`. The tables cut that hazard into equal cells, a whole number to each stretch,
// so the cell in which the leap lands is found without a search. See docs/methods.md.

namespace fissura {

/// The bits of a positive float, read as an integer, rise by 2^23 each time that it doubles, and so
/// by 2^24 for each level of the coarse ladder.
inline constexpr int leap_level_shift = 24;

/// Shifts the ladder by up to half a level either way, evenly over every 256 realisations. Were the
/// levels to change at the same scales in all, times just there would be biased in proportion to ε.
template <class Int> FISSURA_INLINE Int ladder_shift(const Stream& stream, Int offset) {
  constexpr int phase_bits = 8; // Chosen, not derived.
  constexpr std::int32_t phase_mask = (1 << phase_bits) - 1;
  constexpr std::int32_t half_level = 1 << (leap_level_shift - 1);
  const Int number = offset + Int(static_cast<std::int32_t>(stream.first_low & phase_mask));
  return ((number & Int(phase_mask)) << (leap_level_shift - phase_bits)) - Int(half_level);
}

/// The first block of the level for a scale. Rounding down and the shift put τ between an eighth of
/// ε times the scale and twice that product, unless the ladder ends first. The fine ladder has a
/// third and one and a half.
template <class Real, class Int>
FISSURA_INLINE Int leap_row(const CrackTables& tables, Real scale, Int shift, Int top_level) {
  const LeapLayout& layout = tables.leap;
  const Int bits = as_bits(greater(scale, Real(0.0F)) * Real(layout.share));
  const Int power = (bits + (shift >> layout.fineness)) >> (leap_level_shift - layout.fineness);
  return clamp(power - Int(layout.lowest_level), Int(0), top_level) * Int(layout.blocks);
}

/// The same for one of several loads, which are on the coarse ladder.
template <class Real, class Int>
FISSURA_INLINE Int leap_row(const CrackTables& tables, Real scale, Int shift,
                            const LeapLoadFields<Int>& load) {
  const Int lowered = shift - (load.skipped_levels << leap_level_shift);
  return load.first_block + leap_row(tables, scale, lowered, load.top_level);
}

template <class Lanes> struct Leap {
  IntOf<Lanes> grain;      ///< The next candidate, or the number of grains if there is none.
  RealOf<Lanes> fraction;  ///< Among Poisson grains, how far past that edge it starts.
  RealOf<Lanes> tail;      ///< The chance that made it a candidate.
  RealOf<Lanes> mean;      ///< Of the time to reach it.
  RealOf<Lanes> ratio;     ///< It takes τ if it is tougher than this times K;
  RealOf<Lanes> mean_each; ///< if not, this long for each grain size.
};

/// A leap under way. It is made in four stages, each of which names a record for the next to load.
template <class Lanes> struct LeapAim {
  IntOf<Lanes> row;
  RecordPlace<LeapBlock, IntOf<Lanes>> block; ///< That of the tip, and then of the candidate.
  RecordPlace<LeapCell, IntOf<Lanes>> cell;
  MaskOf<Lanes> inside;   ///< Whether it lands in the tip's own stretch.
  RealOf<Lanes> cells;    ///< How far: from the tip if so, and else from the start of the cell.
  RealOf<Lanes> own_tail; ///< Among Poisson grains, the chance that a boundary is a candidate.
  /// The mean time from the start of the path to the tip's block, and from there to the tip.
  RealOf<Lanes> mean_before, mean_within;
};

template <class Lanes>
FISSURA_INLINE void start_leap(const CrackTables& tables, IntOf<Lanes> row, IntOf<Lanes> edge,
                               LeapAim<Lanes>& aim) {
  aim.row = row;
  aim.block.set(row + (edge >> tables.leap.block_shift));
}

/// Aims a leap by the hazard -log2(`uniform`). Among Poisson grains the tip is `fraction` past
/// `edge`.
template <class Lanes, bool Poisson>
FISSURA_INLINE void aim_leap(const CrackTables& tables, LeapAim<Lanes>& aim, IntOf<Lanes> edge,
                             RealOf<Lanes> uniform, RealOf<Lanes> fraction = RealOf<Lanes>(0.0F)) {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  const Eight<Int> from = aim.block.eight(tables.leap_blocks.items);
  const StretchFields<Int> stretch(from.low);
  const MeanFields<Int> start(from.high);

  // Hazards are in cells, counted from the tip or from the end of its stretch, so floats hold them
  // well. The tip has `ahead` grains left in that stretch, and is `started` into its block.
  Real ahead = to_real(stretch.end_grain - edge);
  Real started = to_real(edge & Int((1 << tables.leap.block_shift) - 1));
  if constexpr (Poisson) {
    ahead = ahead - fraction;
    started = started + fraction;
    // Boundaries come at a rate of one a grain, so the hazard of a grain in nats is also the chance
    // that a boundary starts a candidate.
    constexpr float nats_per_bit = 0.693147181F; // ln 2
    aim.own_tail = stretch.cells_per_grain * Real(nats_per_bit) / start.cells_per_bit;
  }
  const Real hazard = greater(Real(0.0F) - log_two(uniform), Real(0.0F)) * start.cells_per_bit;
  const Real excess = hazard - ahead * stretch.cells_per_grain;
  aim.inside = excess < Real(0.0F);
  // Whole cells beyond the stretch. A leap ends at the latest where every grain is a candidate, or
  // at the end of the path.
  const Int passed =
      lesser(truncate(greater(excess, Real(0.0F))), stretch.last_cell - stretch.next_cell);
  // The cells of a stretch have one width and tail, so its last serves for any leap inside it.
  aim.cell.set(stretch.next_cell + select(aim.inside, Int(-1), passed));
  aim.cells = select(aim.inside, hazard, excess - to_real(passed));
  aim.mean_before = start.mean_before;
  aim.mean_within = started * start.mean_per_grain;
}

/// Finds the candidate, which is not past the grain `limit`. Among Poisson grains, candidates start
/// at points of a Poisson process; but the tip stands at a boundary, which `coin` makes one or not.
template <class Lanes, bool Poisson>
FISSURA_INLINE void land_leap(const CrackTables& tables, LeapAim<Lanes>& aim, IntOf<Lanes> edge,
                              IntOf<Lanes> limit, Leap<Lanes>& result,
                              RealOf<Lanes> fraction = RealOf<Lanes>(0.0F),
                              RealOf<Lanes> coin = RealOf<Lanes>(0.0F)) {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  const LeapCellFields<Int> cell(aim.cell.four(tables.leap_cells.items));
  // In grains, from the tip's edge or from the cell's first grain.
  const Real distance = fused(aim.cells, cell.grains, select(aim.inside, fraction, cell.offset));
  const Int whole = truncate(distance);
  result.grain = lesser(select(aim.inside, edge, cell.first_grain) + whole, limit);
  result.tail = cell.tail;
  if constexpr (Poisson) {
    const MaskOf<Lanes> here = coin < aim.own_tail;
    const PathPiece& end = tables.path[tables.path.size - 1];
    const Real rest = distance - to_real(whole);
    const Real room = to_real(Int(end.end_cell) - result.grain) + (Real(end.end_fraction) - rest);
    const MaskOf<Lanes> on_path = room > Real(0.0F) && result.grain < limit;
    result.grain = select(here, edge, select(on_path, result.grain, limit));
    result.fraction = select(here, fraction, select(on_path, rest, Real(0.0F)));
    result.tail = select(here, lesser(aim.own_tail, Real(1.0F)), cell.tail);
  }
  aim.block.set(aim.row + (result.grain >> tables.leap.block_shift));
}

/// The mean time from the start of the path is linear within each block, and the leap takes the
/// difference. Whole blocks are subtracted first, so that a short leap keeps its digits.
template <class Lanes, bool Poisson>
FISSURA_INLINE void time_leap(const CrackTables& tables, const LeapAim<Lanes>& aim,
                              Leap<Lanes>& result) {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  constexpr int mean_word = 4; // Where `MeanFields` start in a `LeapBlock`.
  const MeanFields<Int> landed(aim.block.four(tables.leap_blocks.items, mean_word));
  Real reached = to_real(result.grain & Int((1 << tables.leap.block_shift) - 1));
  if constexpr (Poisson) {
    reached = reached + result.fraction;
  }
  const Real within = reached * landed.mean_per_grain - aim.mean_within;
  result.mean = greater((landed.mean_before - aim.mean_before) + within, Real(0.0F));
  result.ratio = landed.ratio;
  result.mean_each = landed.mean_per_grain;
}

/// All four, for a leap that only the end of the path cuts short.
template <class Lanes, bool Poisson>
FISSURA_INLINE Leap<Lanes> leap(const CrackTables& tables, IntOf<Lanes> row, IntOf<Lanes> edge,
                                RealOf<Lanes> uniform, RealOf<Lanes> fraction = RealOf<Lanes>(0.0F),
                                RealOf<Lanes> coin = RealOf<Lanes>(0.0F)) {
  LeapAim<Lanes> aim;
  start_leap(tables, row, edge, aim);
  aim_leap<Lanes, Poisson>(tables, aim, edge, uniform, fraction);
  Leap<Lanes> result;
  result.fraction = RealOf<Lanes>(0.0F);
  land_leap<Lanes, Poisson>(tables, aim, edge, IntOf<Lanes>(tables.layout.grains), result, fraction,
                            coin);
  time_leap<Lanes, Poisson>(tables, aim, result);
  return result;
}

/// The toughness that is exceeded with the chance `tail * draw`.
template <class Real>
FISSURA_INLINE Real candidate_toughness(const CrackTables& tables, Real tail,
                                        const Uniform<Real>& draw) {
  const Uniform<Real> tails = TougherThanK<Real>{tail, Real(1.0F) - tail}(draw);
  return greater(toughness_at(tables, tails.value, tails.complement), Real(negligible_k));
}

} // namespace fissura
