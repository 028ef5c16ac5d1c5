#pragma once

#include "fissura/physics/draws.hpp"
#include "fissura/physics/maths.hpp"
#include "fissura/physics/quantile.hpp"
#include "fissura/physics/record_fields.hpp"
#include "fissura/physics/steady_tip.hpp"

// The `leap` sampler times only the grains that take longer than τ, and adds the mean time of the
// rest, as Asmussen and Rosinski (2001) do for the small jumps of a Lévy process. τ is a share ε of
// a scale: the longest crossing so far, or the time left before the next observation or change of
// load if that is less. It is rounded to a power of 4, its level; at level 0 it is 0.
//
// Grains are thinned (Lewis and Shedler, 1979), so that tables are small for any number of them.
// Each is a candidate with a chance `tail` that is even over a stretch and no less than its chance
// of taking τ. A candidate's toughness comes from that upper tail, and then shows if it does.

namespace fissura {

/// Shifts the ladder by up to half a level either way, evenly over every 256 realisations. Were the
/// levels to change at the same scales in all, times just there would be biased in proportion to ε.
template <class Int> FISSURA_INLINE Int ladder_shift(const Stream& stream, Int offset) {
  const Int number = offset + Int(static_cast<std::int32_t>(stream.first_low & 255U));
  return ((number & Int(255)) << 16) - Int(1 << 23);
}

/// The first block of the level for a scale.
template <class Real, class Int>
FISSURA_INLINE Int leap_row(const CrackTables& tables, Real scale, Int shift, Int top_level) {
  const Int power = (as_bits(greater(scale, Real(0.0F)) * Real(tables.leap.share)) + shift) >> 24;
  return clamp(power - Int(tables.leap.lowest_level), Int(0), top_level) * Int(tables.leap.blocks);
}

template <class Lanes> struct Leap {
  IntOf<Lanes> grain;     ///< The next candidate, or the number of grains if there is none.
  RealOf<Lanes> fraction; ///< Among Poisson grains, how far past that edge it starts.
  RealOf<Lanes> tail;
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

  // Hazards are counted from the tip or from the end of its stretch, so floats hold them well.
  Real ahead = to_real(stretch.end_grain - edge);
  Real started = to_real(edge & block_mask);
  if constexpr (Poisson) {
    ahead = ahead - fraction;
    started = started + fraction;
  }
  const Real hazard = greater(Real(0.0F) - log_two(uniform), Real(0.0F)) * start.cells_per_bit;
  const Real excess = hazard - ahead * stretch.cells_per_grain;
  const MaskOf<Lanes> inside = excess < Real(0.0F);
  const Int passed =
      lesser(truncate(greater(excess, Real(0.0F))), stretch.last_cell - stretch.next_cell);
  const LeapCellFields<Int> cell(
      load_four(tables.leap_cells.items, stretch.next_cell + select(inside, Int(-1), passed)));
  const Real distance = fused(select(inside, hazard, excess - to_real(passed)), cell.grains,
                              select(inside, fraction, cell.offset));
  const Int whole = truncate(distance);

  Leap<Lanes> result;
  result.grain = lesser(select(inside, edge, cell.first_grain) + whole, grains);
  result.fraction = Real(0.0F);
  result.tail = cell.tail;
  if constexpr (Poisson) {
    const Real own_tail = stretch.cells_per_grain * Real(0.693147181F) / start.cells_per_bit;
    const MaskOf<Lanes> here = coin < own_tail;
    const PathPiece& end = tables.path[tables.path.size - 1];
    const Real rest = distance - to_real(whole);
    const Real room = to_real(Int(end.end_cell) - result.grain) + (Real(end.end_fraction) - rest);
    const MaskOf<Lanes> on_path = room > Real(0.0F) && result.grain < grains;
    result.grain = select(here, edge, select(on_path, result.grain, grains));
    result.fraction = select(here, fraction, select(on_path, rest, Real(0.0F)));
    result.tail = select(here, lesser(own_tail, Real(1.0F)), cell.tail);
  }

  const MeanFields<Int> landed(
      load_four(tables.leap_blocks.items, row + (result.grain >> tables.leap.block_shift), 4));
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

template <class Real>
FISSURA_INLINE Real candidate_toughness(const CrackTables& tables, Real tail,
                                        const Uniform<Real>& draw) {
  const Uniform<Real> tails = TougherThanK<Real>{tail, Real(1.0F) - tail}(draw);
  return greater(toughness_at(tables, tails.value, tails.complement), Real(negligible_k));
}

} // namespace fissura
