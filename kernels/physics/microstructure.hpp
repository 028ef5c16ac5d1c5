#pragma once

#include "fissura/physics/crossing_time.hpp"
#include "fissura/physics/draws.hpp"
#include "fissura/physics/maths.hpp"
#include "fissura/physics/record_fields.hpp"

// Where grains lie, for `ServiceTip`. `look` describes the grain at the tip, `time_to_cross`
// times it if it is subcritical, and `cross` moves past it.

namespace fissura {

/// Grains between the regular edges. Each takes one draw, for its toughness.
template <class Lanes> struct RegularGrains {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  using Mask = MaskOf<Lanes>;
  static constexpr int draws = 1;
  static constexpr bool sums_loads = false;

  struct Grain {
    Real k;
    Real log_time;
  };

  Int edge = Int(0);

  FISSURA_INLINE void restart(const CrackTables& /*tables*/, Mask mask) {
    edge = select(mask, Int(0), edge);
  }
  [[nodiscard]] FISSURA_INLINE Real position() const { return to_real(edge); }

  FISSURA_INLINE Grain look(const CrackTables& tables, const Stream& /*stream*/,
                            const Draw<Lanes>& /*draw*/, Mask /*active*/) const {
    const GrainFields<Int> record(load_four(tables.grains.items, edge));
    return {record.k, record.log_time};
  }
  FISSURA_INLINE static Real time_to_cross(const CrackTables& tables, const Grain& grain, Real k,
                                           Real toughness) {
    return crossing_time(tables, k, toughness, grain.log_time);
  }
  /// log2(length / velocity).
  FISSURA_INLINE static Real log_time_of(const CrackTables& /*tables*/, const Grain& grain) {
    return grain.log_time;
  }
  FISSURA_INLINE void move_to(const CrackTables& /*tables*/, Int cell, Real /*rest*/, Mask mask) {
    edge = select(mask, cell, edge);
  }
  FISSURA_INLINE void cross(const Grain& /*grain*/, Mask mask) {
    edge = increment_where(mask, edge);
  }
};

/// Grains of exponential length, the last cut short at the end of the path. Each takes a second
/// draw, for its length. A position is a whole number of grain sizes and a fraction, so it is as
/// fine at the end of a long crack as at the start; the whole part is the last edge passed.
template <class Lanes> struct PoissonGrains {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  using Mask = MaskOf<Lanes>;
  static constexpr int draws = 2;
  static constexpr bool sums_loads = false;

  struct Grain {
    Real k;
    Real length;
    Int end_edge;
    Real end_fraction;
    Int end_piece;
    Real k_at_end;
    Int least_piece;     ///< Where K is least,
    Real least_distance; ///< and how far from the end of that piece.
  };

  Int edge = Int(0);
  Real fraction = Real(0.0F);
  Int piece = Int(0);
  Real k_at_tip = Real(0.0F);

  FISSURA_INLINE void restart(const CrackTables& tables, Mask mask) {
    edge = select(mask, Int(0), edge);
    fraction = select(mask, Real(0.0F), fraction);
    piece = select(mask, Int(0), piece);
    k_at_tip = select(mask, Real(tables.k_at_start), k_at_tip);
  }
  [[nodiscard]] FISSURA_INLINE Real position() const { return to_real(edge) + fraction; }

  FISSURA_INLINE Grain look(const CrackTables& tables, const Stream& stream,
                            const Draw<Lanes>& draw, Mask active) const {
    const PathPiece& end = tables.path[tables.path.size - 1];
    const Real room = to_real(Int(end.end_cell) - edge) + (Real(end.end_fraction) - fraction);
    const Real drawn = log_two(draw_uniform(stream, draw, active).value) * Real(-0.693147181F);
    const Real length = greater(lesser(drawn, room), Real(0x1p-24F));
    const Int whole = truncate(fraction + length);
    const Int cell = edge + whole;
    const Real rest = (fraction + length) - to_real(whole);

    const Place there = locate(tables, cell, rest, active);
    const Int grains(tables.layout.grains);
    const Mask falls = there.k < there.smallest_corner;
    return {greater(lesser(there.smallest_corner, there.k), Real(0.0F)),
            length,
            select(drawn < room, lesser(cell, grains - Int(1)), grains),
            select(cell < grains, rest, Real(1.0F)),
            there.piece,
            there.k,
            select(falls, there.piece, there.smallest_piece),
            select(falls, there.distance, there.smallest_distance)};
  }

  FISSURA_INLINE static Real time_to_cross(const CrackTables& tables, const Grain& grain, Real k,
                                           Real toughness) {
    return grain.length * crossing_time(tables, k, toughness, Real(tables.log_grain_time));
  }
  FISSURA_INLINE static Real log_time_of(const CrackTables& tables, const Grain& grain) {
    return Real(tables.log_grain_time) + log_two(grain.length);
  }

  FISSURA_INLINE void cross(const Grain& grain, Mask mask) {
    edge = select(mask, grain.end_edge, edge);
    fraction = select(mask, grain.end_fraction, fraction);
    piece = select(mask, grain.end_piece, piece);
    k_at_tip = select(mask, grain.k_at_end, k_at_tip);
  }

  /// Puts the tip at a boundary further on.
  FISSURA_INLINE void move_to(const CrackTables& tables, Int cell, Real rest, Mask mask) {
    const Place there = locate(tables, cell, rest, mask);
    cross({there.k, Real(0.0F), cell, rest, there.piece, there.k, there.piece, there.distance},
          mask);
  }

private:
  struct Place {
    Int piece;
    Real k;
    Real smallest_corner; ///< Of K at the tip and at the corners on the way.
    Real distance;        ///< To the end of the piece.
    Int smallest_piece;
    Real smallest_distance;
  };

  FISSURA_INLINE static Four<Int> guide_at(const CrackTables& tables, Real position) {
    const Int cell = truncate(position * Real(tables.guides_per_grain));
    return load_four(tables.path_guide.items, clamp(cell, Int(0), Int(tables.path_guide.size - 1)));
  }

  [[nodiscard]] FISSURA_INLINE Place locate(const CrackTables& tables, Int cell, Real rest,
                                            Mask active) const {
    const Int last_piece(tables.path.size - 1);
    Real smallest = k_at_tip;
    Int at = piece;
    PieceFields<Int> found(load_four(tables.path.items, at));
    Real distance = to_real(found.end_cell - cell) + (found.end_fraction - rest);
    Int smallest_piece = at;
    Real smallest_distance = to_real(found.end_cell - edge) + (found.end_fraction - fraction);
    const auto pass_corner = [&](Mask passes, Int corner, Real k) {
      const Mask is_less = passes && k < smallest;
      smallest_piece = select(is_less, corner, smallest_piece);
      smallest_distance = select(is_less, Real(0.0F), smallest_distance);
      smallest = select(is_less, k, smallest);
    };
    Mask beyond = active && distance < Real(0.0F) && at < last_piece;
    if (any(beyond)) {
      const PathGuideFields<Int> guide(guide_at(tables, to_real(cell) + rest));
      do {
        pass_corner(beyond, at, found.k_at_end);
        // Of a run of corners, only the first or the last can be the least.
        const Mask skips = unless(beyond && at < guide.piece, at < guide.run_start);
        pass_corner(skips, guide.piece - Int(1), guide.k_before);
        at = select(skips, guide.piece, increment_where(beyond, at));
        found = PieceFields<Int>(load_four(tables.path.items, at));
        distance = to_real(found.end_cell - cell) + (found.end_fraction - rest);
        beyond = beyond && distance < Real(0.0F) && at < last_piece;
      } while (any(beyond));
    }
    const CurvatureFields<Int> curve(load_four(tables.path.items, at, 4));
    const Real slope = fused(fused(curve.c3, distance, curve.c2), distance, found.c1);
    return {at,
            fused(slope, distance, found.k_at_end),
            smallest,
            distance,
            smallest_piece,
            smallest_distance};
  }
};

} // namespace fissura
