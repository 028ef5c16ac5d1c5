#pragma once

#include "fissura/physics/hazard_jump.hpp"
#include "fissura/physics/record_fields.hpp"
#include "fissura/physics/steady_tip.hpp"

namespace fissura {

/// The `event` sampler: one draw jumps to the next grain that does not break at once, and the next
/// gives its toughness, knowing that it exceeds K.
template <class Lanes> struct EventWalker {
  using Int = IntOf<Lanes>;
  using Mask = MaskOf<Lanes>;

  SteadyTip<Lanes> tip;
  Int hazard = Int(0);
  Int block = Int(0);

  FISSURA_INLINE void restart(const CrackTables& /*tables*/, Mask mask) {
    tip.restart(mask);
    hazard = select(mask, Int(0), hazard);
    block = select(mask, Int(0), block);
  }

  FISSURA_INLINE void start_at(const CrackTables& tables, Int edge, Mask mask) {
    constexpr int hazard_word = 4; // Where `HazardFields` start in a `GrainRecord`.
    const HazardFields<Int> there(load_four(tables.grains.items, edge, hazard_word));
    tip.edge = select(mask, edge, tip.edge);
    hazard = select(mask, there.hazard_start, hazard);
  }

  /// Uses one Philox block, which is two events. Returns the lanes whose realisation has ended.
  template <class Sink>
  FISSURA_INLINE Mask advance(const CrackTables& tables, const Stream& stream, Sink& sink,
                              Int offset, Mask active) {
    const Int grains(tables.layout.grains);
    Four<Int> words = Lanes::random(stream, offset, block);
    Mask running = active;
    FISSURA_NO_UNROLL
    for (std::int32_t slot = 0; slot < 4; slot += 2) {
      const Landing<Int> landing = jump<Lanes>(tables, stream, {words.a, offset, block, Int(slot)},
                                               tip.edge, hazard, running);
      tip.edge = select(running, landing.grain, tip.edge);
      running = running && tip.edge < grains;
      const HazardFields<Int> landed(landing.record.high);
      hazard = select(running, landed.hazard_end, hazard);
      const Mask arrested = tip.meet(
          tables, stream, sink, {words.b, offset, block, Int(slot + 1)}, landing.record.low,
          TougherThanK<RealOf<Lanes>>{landed.tail_scale, landed.head_offset}, running);
      running = unless(running, arrested) && tip.edge < grains;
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
};

} // namespace fissura
