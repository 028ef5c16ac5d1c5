#pragma once

#include "fissura/physics/leap.hpp"
#include "fissura/physics/steady_tip.hpp"

namespace fissura {

/// The `leap` sampler under constant load, among grains of fixed length.
template <class Lanes> struct LeapWalker {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  using Mask = MaskOf<Lanes>;

  SteadyTip<Lanes> tip;
  Real longest = Real(0.0F); ///< Of the crossings that were timed.
  Int block = Int(0);

  FISSURA_INLINE void restart(const CrackTables& /*tables*/, Mask mask) {
    tip.restart(mask);
    longest = select(mask, Real(0.0F), longest);
    block = select(mask, Int(0), block);
  }

  FISSURA_INLINE void start_at(const CrackTables& /*tables*/, Int edge, Mask mask) {
    tip.edge = select(mask, edge, tip.edge);
  }

  /// Uses one Philox block, which is two leaps. Returns the lanes whose realisation has ended.
  template <class Sink>
  FISSURA_INLINE Mask advance(const CrackTables& tables, const Stream& stream, Sink& sink,
                              Int offset, Mask active) {
    Four<Int> words = Lanes::random(stream, offset, block);
    const Int shift = ladder_shift(stream, offset);
    Mask running = active;
    FISSURA_NO_UNROLL
    for (std::int32_t slot = 0; slot < 4; slot += 2) {
      running = step(
          tables, sink, shift,
          draw_uniform<Lanes>(stream, {words.a, offset, block, Int(slot)}, running).value,
          draw_uniform<Lanes>(stream, {words.b, offset, block, Int(slot + 1)}, running), running);
      words.a = words.c;
      words.b = words.d;
    }
    block = block + Int(1);
    return unless(active, running);
  }

  template <class Sink>
  FISSURA_INLINE void finish(const CrackTables& tables, Sink& sink, Mask mask, Int offset) {
    tip.finish(tables, sink, mask, offset);
  }

private:
  /// Leaps to the next candidate and crosses it. Returns the lanes that go on.
  template <class Sink>
  FISSURA_INLINE Mask step(const CrackTables& tables, Sink& sink, Int shift, Real for_leap,
                           const Uniform<Real>& for_toughness, Mask active) {
    const Int grains(tables.layout.grains);
    const Real scale = lesser(longest, tip.next_time - tip.clock.total);
    const Leap<Lanes> next = leap<Lanes, false>(
        tables, leap_row(tables, scale, shift, Int(tables.leap.top_level)), tip.edge, for_leap);

    const GrainFields<Int> grain(load_four(tables.grains.items, next.grain));
    const Real toughness = candidate_toughness(tables, next.tail, for_toughness);
    const Mask meets = active && next.grain < grains;
    const Mask timed = meets && toughness > grain.k * next.ratio;
    const Mask arrested = unless(timed, toughness * Real(tables.threshold_ratio) < grain.k);
    const Real time = select(unless(timed, arrested),
                             crossing_time(tables, grain.k, toughness, grain.log_time), Real(0.0F));
    const Real mean = select(unless(meets, timed), next.mean + next.mean_each, next.mean);

    sink.trace(active, TracedGrain<Real>{to_real(tip.edge), Real(1.0F), Real(passed_over), mean,
                                         tip.clock.total + mean});
    tip.clock.add(active, mean + time);
    longest = greater(longest, time);
    tip.edge = select(active, next.grain, tip.edge);
    tip.observe(tables, sink);
    sink.trace(timed,
               TracedGrain<Real>{to_real(tip.edge), grain.k, toughness, time, tip.clock.total});
    const Mask crosses = unless(meets, arrested);
    tip.edge = increment_where(crosses, tip.edge);
    return crosses && tip.edge < grains;
  }
};

} // namespace fissura
