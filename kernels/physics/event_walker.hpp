#pragma once

#include "fissura/physics/hazard_jump.hpp"
#include "fissura/physics/record_fields.hpp"
#include "fissura/physics/steady_tip.hpp"
#include "fissura/physics/teams.hpp"

namespace fissura {

/// The `event` sampler: one draw jumps to the next grain that does not break at once, and the next
/// gives its toughness, knowing that it exceeds K.
template <class Lanes> struct EventWalker {
  using Real = RealOf<Lanes>;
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

  /// Uses one Philox block, which is two events.
  template <class Sink, class Teams>
  FISSURA_INLINE static void advance_teams(const CrackTables& tables, const Stream& stream,
                                           Sink& sink, Teams& teams) {
    teams.each([&](auto& team) FISSURA_STAGE { team.walker.draw(stream, team.offset); });
    FISSURA_NO_UNROLL
    for (std::int32_t slot = 0; slot < 4; slot += 2) {
      teams.each([&](auto& team) FISSURA_STAGE { team.walker.aim(tables); });
      teams.each([&](auto& team) FISSURA_STAGE { team.walker.guess(tables); });
      teams.each([&](auto& team) FISSURA_STAGE {
        team.running = team.walker.land(tables, stream, team.offset, slot, team.running);
      });
      teams.each([&](auto& team) FISSURA_STAGE { team.walker.weigh(tables); });
      teams.each([&](auto& team) FISSURA_STAGE { team.walker.time_it(tables); });
      teams.each([&](auto& team) FISSURA_STAGE {
        team.running = team.walker.move(tables, sink, team.running);
      });
    }
  }

  /// The same for one team. Returns the lanes whose realisation has ended.
  template <class Sink>
  FISSURA_INLINE Mask advance(const CrackTables& tables, const Stream& stream, Sink& sink,
                              Int offset, Mask active) {
    return advance_alone(*this, tables, stream, sink, offset, active);
  }

  template <class Sink>
  FISSURA_INLINE void finish(const CrackTables& tables, Sink& sink, Mask mask, Int offset) {
    tip.finish(tables, sink, mask, offset);
  }

private:
  // What one stage hands to the next.
  Four<Int> words_;
  Int target_;
  Int guess_;
  DrawnGrain<Lanes> grain_;
  Real toughness_;
  Real time_;

  FISSURA_INLINE void draw(const Stream& stream, Int offset) {
    words_ = Lanes::random(stream, offset, block);
    block = block + Int(1);
  }

  FISSURA_INLINE void aim(const CrackTables& tables) {
    target_ = jump_target(tables, hazard, first_bits(words_.a));
  }

  FISSURA_INLINE void guess(const CrackTables& tables) {
    guess_ = guess_grain<Lanes>(tables, target_);
  }

  /// Returns the lanes that meet a grain.
  FISSURA_INLINE Mask land(const CrackTables& tables, const Stream& stream, Int offset,
                           std::int32_t slot, Mask running) {
    const Int drawn = block - Int(1);
    const Landing<Int> landing = land_jump<Lanes>(
        tables, stream, {words_.a, offset, drawn, Int(slot)}, tip.edge, target_, guess_, running);
    tip.edge = select(running, landing.grain, tip.edge);
    Mask meets = running && tip.edge < Int(tables.layout.grains);
    const HazardFields<Int> landed(landing.record.high);
    hazard = select(meets, landed.hazard_end, hazard);
    tip.draw_grain(tables, stream, {words_.b, offset, drawn, Int(slot + 1)}, landing.record.low,
                   TougherThanK<Real>{landed.tail_scale, landed.head_offset}, meets, grain_);
    words_.a = words_.c;
    words_.b = words_.d;
    return meets;
  }

  FISSURA_INLINE void weigh(const CrackTables& tables) {
    toughness_ = toughness_at(tables, grain_.quantile);
  }

  FISSURA_INLINE void time_it(const CrackTables& tables) {
    time_ = crossing_time(tables, grain_.k, toughness_, grain_.log_time);
  }

  /// Returns the lanes that go on.
  template <class Sink>
  FISSURA_INLINE Mask move(const CrackTables& tables, Sink& sink, Mask meets) {
    tip.cross(tables, sink, grain_, toughness_, time_, meets);
    return unless(meets, grain_.arrests) && tip.edge < Int(tables.layout.grains);
  }
};

} // namespace fissura
