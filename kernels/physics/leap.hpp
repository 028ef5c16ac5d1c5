#pragma once

#include "fissura/physics/draws.hpp"
#include "fissura/physics/maths.hpp"
#include "fissura/physics/quantile.hpp"
#include "fissura/physics/record_fields.hpp"
#include "fissura/physics/steady_tip.hpp"

// The `leap` sampler times only the grains that take longer than τ, and adds the mean time of the
// rest, as Asmussen and Rosinski (2001) do for the small jumps of a Lévy process. τ is a share ε of
// a scale: the longest crossing so far, or the time left before the next observation or change of
// load if that is less. It is rounded to levels a factor of 4 apart; at level 0 it is 0.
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
/// by 2^24 for each level.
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
/// ε times the scale and twice that product, unless the ladder ends first.
template <class Real, class Int>
FISSURA_INLINE Int leap_row(const CrackTables& tables, Real scale, Int shift, Int top_level) {
  const Int power =
      (as_bits(greater(scale, Real(0.0F)) * Real(tables.leap.share)) + shift) >> leap_level_shift;
  return clamp(power - Int(tables.leap.lowest_level), Int(0), top_level) * Int(tables.leap.blocks);
}

template <class Lanes> struct Leap {
  IntOf<Lanes> grain;      ///< The next candidate, or the number of grains if there is none.
  RealOf<Lanes> fraction;  ///< Among Poisson grains, how far past that edge it starts.
  RealOf<Lanes> tail;      ///< The chance that made it a candidate.
  RealOf<Lanes> mean;      ///< Of the time to reach it.
  RealOf<Lanes> ratio;     ///< It takes τ if it is tougher than this times K;
  RealOf<Lanes> mean_each; ///< if not, this long for each grain size.
};

/// Leaps from `edge` by the hazard -log2(`uniform`). Among Poisson grains, candidates start at
/// points of a Poisson process; but the tip stands at a boundary, which `coin` makes one or not.
template <class Lanes, bool Poisson>
FISSURA_INLINE Leap<Lanes> leap(const CrackTables& tables, IntOf<Lanes> row, IntOf<Lanes> edge,
                                RealOf<Lanes> uniform, RealOf<Lanes> fraction = RealOf<Lanes>(0.0F),
                                RealOf<Lanes> coin = RealOf<Lanes>(0.0F)) {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  const Int grains(tables.layout.grains);
  const Int block_mask((1 << tables.leap.block_shift) - 1);
  const Eight<Int> from =
      load_eight(tables.leap_blocks.items, row + (edge >> tables.leap.block_shift));
  const StretchFields<Int> stretch(from.low);
  const MeanFields<Int> start(from.high);

  // Hazards are in cells, counted from the tip or from the end of its stretch, so floats hold them
  // well. The tip has `ahead` grains left in that stretch, and is `started` into its block.
  Real ahead = to_real(stretch.end_grain - edge);
  Real started = to_real(edge & block_mask);
  if constexpr (Poisson) {
    ahead = ahead - fraction;
    started = started + fraction;
  }
  const Real hazard = greater(Real(0.0F) - log_two(uniform), Real(0.0F)) * start.cells_per_bit;
  const Real excess = hazard - ahead * stretch.cells_per_grain;
  const MaskOf<Lanes> inside = excess < Real(0.0F);
  // Whole cells beyond the stretch. A leap ends at the latest where every grain is a candidate, or
  // at the end of the path.
  const Int passed =
      lesser(truncate(greater(excess, Real(0.0F))), stretch.last_cell - stretch.next_cell);
  // The cells of a stretch have one width and tail, so its last serves for any leap inside it.
  const LeapCellFields<Int> cell(
      load_four(tables.leap_cells.items, stretch.next_cell + select(inside, Int(-1), passed)));
  // In grains, from the tip's edge or from the cell's first grain.
  const Real distance = fused(select(inside, hazard, excess - to_real(passed)), cell.grains,
                              select(inside, fraction, cell.offset));
  const Int whole = truncate(distance);

  Leap<Lanes> result;
  result.grain = lesser(select(inside, edge, cell.first_grain) + whole, grains);
  result.fraction = Real(0.0F);
  result.tail = cell.tail;
  if constexpr (Poisson) {
    // Boundaries come at a rate of one a grain, so the hazard of a grain in nats is also the chance
    // that a boundary starts a candidate.
    constexpr float nats_per_bit = 0.693147181F; // ln 2
    const Real own_tail = stretch.cells_per_grain * Real(nats_per_bit) / start.cells_per_bit;
    const MaskOf<Lanes> here = coin < own_tail;
    const PathPiece& end = tables.path[tables.path.size - 1];
    const Real rest = distance - to_real(whole);
    const Real room = to_real(Int(end.end_cell) - result.grain) + (Real(end.end_fraction) - rest);
    const MaskOf<Lanes> on_path = room > Real(0.0F) && result.grain < grains;
    result.grain = select(here, edge, select(on_path, result.grain, grains));
    result.fraction = select(here, fraction, select(on_path, rest, Real(0.0F)));
    result.tail = select(here, lesser(own_tail, Real(1.0F)), cell.tail);
  }

  // The mean time from the start of the path is linear within each block, and the leap takes the
  // difference. Whole blocks are subtracted first, so that a short leap keeps its digits.
  constexpr int mean_word = 4; // Where `MeanFields` start in a `LeapBlock`.
  const MeanFields<Int> landed(load_four(
      tables.leap_blocks.items, row + (result.grain >> tables.leap.block_shift), mean_word));
  Real reached = to_real(result.grain & block_mask);
  if constexpr (Poisson) {
    reached = reached + result.fraction;
  }
  const Real within = reached * landed.mean_per_grain - started * start.mean_per_grain;
  result.mean = greater((landed.mean_before - start.mean_before) + within, Real(0.0F));
  result.ratio = landed.ratio;
  result.mean_each = landed.mean_per_grain;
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
