#pragma once

#include "fissura/physics/maths.hpp"
#include "fissura/physics/record_fields.hpp"

namespace fissura {

/// A tip that waits in one grain crosses the same share of it in every repeat of a load cycle. Once
/// it has waited through one, all those that it will outlast are taken at a stroke, so the cost of
/// a history does not grow with its repeats. The share is as accurate as by adding step by step.
template <class Lanes> struct CycleSkip {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  using Mask = MaskOf<Lanes>;

  // Where the cycle that is being measured began. A grain is known by its draw.
  Int first_draw = Int(-1);
  Int first_step = Int(0); ///< In a history with loops, the returns made in this one instead.
  CompensatedSum<Real> first_share;

  FISSURA_INLINE void restart(Mask mask) {
    first_draw = select(mask, Int(-1), first_draw);
    first_step = select(mask, Int(0), first_step);
  }

  [[nodiscard]] FISSURA_INLINE Int returns_made(const CrackTables& tables) const {
    return tables.loops.size > 0 ? first_step : Int(0);
  }

  /// The same as `apply` for cycles that are loops, where it also makes the returns.
  FISSURA_INLINE void loop(const CrackTables& tables, Mask waited, Int draw, Int& step,
                           CompensatedSum<Real>& share) {
    const LoopFields<Int> ended(
        load_four(tables.loops.items, select(waited, step - Int(1), Int(0))));
    const Mask at_end = waited && ended.back > Int(0);
    if (!any(at_end)) {
      return;
    }
    const Real each = (share.total - first_share.total) - (share.excess - first_share.excess);
    const Real outlasted = (Real(1.0F) - share.total) / greater(each, Real(1e-30F));
    const Int skipped =
        lesser(truncate(clamp(outlasted, Real(0.0F), Real(2e9F))), ended.returns - first_step);
    const Mask skips = at_end && draw == first_draw && skipped > Int(0);
    share.add(skips, to_real(skipped) * each);
    const Int made = select(skips, first_step + skipped, first_step);
    const Mask returns = at_end && made < ended.returns;
    step = select(returns, step - ended.back, step);
    first_step = select(returns, made + Int(1), select(at_end, Int(0), first_step));
    first_draw = select(returns, draw, select(at_end, Int(-1), first_draw));
    first_share.assign(returns, share);
  }

  /// For the lanes that have just waited until the start of `step`.
  FISSURA_INLINE void apply(const CrackTables& tables, Mask waited, Int draw, Int& step,
                            CompensatedSum<Real>& share) {
    const CycleFields<Int> cycle(load_four(tables.cycles.items, step));
    const Mask same_grain = waited && draw == first_draw;
    const Mask measured = same_grain && step - first_step == cycle.period;
    const Mask measuring = same_grain && step - first_step < cycle.period;
    if (any(measured)) {
      const Real each = (share.total - first_share.total) - (share.excess - first_share.excess);
      const Real outlasted = (Real(1.0F) - share.total) / greater(each, Real(1e-30F));
      const Int repeats = truncate(clamp(outlasted, Real(0.0F), cycle.repeats));
      const Mask skips = measured && repeats > Int(0);
      share.add(skips, to_real(repeats) * each);
      step = select(skips, step + repeats * cycle.period, step);
    }
    const Mask begins = unless(waited, measuring);
    first_draw = select(begins, draw, first_draw);
    first_step = select(begins, step, first_step);
    first_share.assign(begins, share);
  }
};

} // namespace fissura
