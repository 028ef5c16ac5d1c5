#pragma once

#include "fissura/physics/leap.hpp"
#include "fissura/physics/steady_tip.hpp"
#include "fissura/physics/teams.hpp"

namespace fissura {

/// The `leap` sampler under constant load, among grains of fixed length.
///
/// Until a slow grain has been crossed, τ is short and many grains are timed in vain. So a scout
/// goes first, by leaps at one high level, to the first grain that is very slow. The tip then sets
/// out knowing that its clock will reach that grain's time, and draws the grains on the way given
/// that the scout passed them. This changes the order of the draws, and not their law.
template <class Lanes> struct LeapWalker {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  using Mask = MaskOf<Lanes>;

  SteadyTip<Lanes> tip;
  Real longest = Real(0.0F); ///< Of the crossings that were timed, and the one that was scouted.
  Int block = Int(0);
  /// While the scout is out, `tip.edge` is where it stands and this is where the crack starts.
  Int home = Int(at_home);
  Int scouted = Int(-1);               ///< The scout passed the grains before this one,
  Real scouted_toughness = Real(0.0F); ///< and found it to have this toughness, or gave up.

  FISSURA_INLINE void restart(const CrackTables& tables, Mask mask) {
    tip.restart(mask);
    longest = select(mask, Real(0.0F), longest);
    block = select(mask, Int(0), block);
    home = select(mask, Int(tables.leap.scout_level > 0 ? 0 : at_home), home);
    scouted = select(mask, Int(-1), scouted);
  }

  FISSURA_INLINE void start_at(const CrackTables& /*tables*/, Int edge, Mask mask) {
    tip.edge = select(mask, edge, tip.edge);
    home = select(mask && home > Int(at_home), edge, home);
  }

  /// Uses one Philox block, which is two leaps. Each stage has about one look-up in a table.
  template <class Sink, class Teams>
  FISSURA_INLINE static void advance_teams(const CrackTables& tables, const Stream& stream,
                                           Sink& sink, Teams& teams) {
    teams.each([&](auto& team) FISSURA_STAGE { team.walker.draw(stream, team.offset); });
    FISSURA_UNROLL_ON_GPU(2)
    for (std::int32_t slot = 0; slot < 4; slot += 2) {
      teams.each([&](auto& team) FISSURA_STAGE {
        team.walker.start(tables, stream, team.offset, slot, team.running);
      });
      teams.each([&](auto& team) FISSURA_STAGE { team.walker.aim(tables); });
      teams.each([&](auto& team) FISSURA_STAGE { team.walker.land(tables); });
      teams.each([&](auto& team) FISSURA_STAGE { team.walker.look(tables); });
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
  static constexpr std::int32_t at_home = -1;

  // What one stage hands to the next.
  Four<Int> words_;
  Real for_leap_;
  Uniform<Real> for_toughness_;
  LeapAim<Lanes> aim_;
  Int goal_; ///< The grain that the scout found, if it lies ahead, and else the end of the path.
  Leap<Lanes> next_;
  RecordPlace<LeapGrain, Int> grain_;
  Real k_, log_time_;
  QuantilePlace<Real> quantile_;
  Mask finds_; ///< Whether a scout would stop at the candidate.
  Real toughness_;
  Real time_; ///< Of crossing the candidate, or 0 if it arrests the crack.

  FISSURA_INLINE void draw(const Stream& stream, Int offset) {
    words_ = Lanes::random(stream, offset, block);
    block = block + Int(1);
  }

  FISSURA_INLINE void start(const CrackTables& tables, const Stream& stream, Int offset,
                            std::int32_t slot, Mask running) {
    const Int drawn = block - Int(1);
    const UniformPair<Real> pair =
        draw_pair<Lanes>(stream, {words_.a, offset, drawn, Int(slot)}, words_.b, running);
    for_leap_ = pair.first.value;
    for_toughness_ = pair.second;
    words_.a = words_.c;
    words_.b = words_.d;

    const Mask follows = scouted > tip.edge - Int(1);
    goal_ = select(follows && scouted_toughness > Real(0.0F), scouted, Int(tables.layout.grains));
    start_leap(tables, row_for(tables, ladder_shift(stream, offset), follows), tip.edge, aim_);
  }

  FISSURA_INLINE void aim(const CrackTables& tables) {
    aim_leap<Lanes, false>(tables, aim_, tip.edge, for_leap_);
  }

  FISSURA_INLINE void land(const CrackTables& tables) {
    land_leap<Lanes, false>(tables, aim_, tip.edge, goal_, next_);
    grain_.set(next_.grain);
  }

  /// For a grain that the scout has passed, the top of the tail of toughness is ruled out.
  FISSURA_INLINE void look(const CrackTables& tables) {
    time_leap<Lanes, false>(tables, aim_, next_);
    const LeapGrainFields<Int> grain(grain_.four(tables.leap_grains.items));
    k_ = grain.k;
    log_time_ = grain.log_time;
    const Uniform<Real> tails =
        TougherThanK<Real>{next_.tail, Real(1.0F) - next_.tail}(for_toughness_);
    finds_ = tails.value < grain.scout_tail;
    const Real ruled_out = select(next_.grain < scouted, grain.scout_tail, Real(0.0F));
    const Real left = Real(1.0F) - ruled_out;
    quantile_.set(fused(tails.value, left, ruled_out), tails.complement * left);
  }

  FISSURA_INLINE void weigh(const CrackTables& tables) {
    const Real drawn = toughness_at(tables, quantile_);
    toughness_ = select(next_.grain == goal_, scouted_toughness, drawn);
    toughness_ = greater(toughness_, Real(negligible_k));
  }

  FISSURA_INLINE void time_it(const CrackTables& tables) {
    time_ = select(toughness_ * Real(tables.threshold_ratio) < k_,
                   crossing_time(tables, k_, toughness_, log_time_), Real(0.0F));
  }

  /// Returns the lanes that go on.
  template <class Sink>
  FISSURA_INLINE Mask move(const CrackTables& tables, Sink& sink, Mask running) {
    const Mask scouts = running && home > Int(at_home);
    const Mask goes_on = cross(tables, sink, unless(running, scouts));
    scout(tables, scouts);
    return goes_on || scouts;
  }

  /// Behind the scout there are fewer candidates, so it has rows of its own, after the others. They
  /// end at its level, since above that their means would include grains that are ruled out.
  [[nodiscard]] FISSURA_INLINE Int row_for(const CrackTables& tables, Int shift,
                                           Mask follows) const {
    const LeapLayout& layout = tables.leap;
    const Real scale = lesser(longest, tip.next_time - tip.clock.total);
    const Int first_row = select(follows, Int((layout.top_level + 1) * layout.blocks), Int(0));
    const Int top_level = select(follows, Int(layout.scout_level), Int(layout.top_level));
    return select(home > Int(at_home), Int(layout.scout_level * layout.blocks),
                  first_row + leap_row(tables, scale, shift, top_level));
  }

  FISSURA_INLINE void scout(const CrackTables& tables, Mask scouts) {
    const Int end(tables.leap.scout_end);
    const Mask returns = unless(scouts, unless(next_.grain < end, finds_));
    tip.edge = select(scouts, select(returns, home, next_.grain + Int(1)), tip.edge);
    home = select(returns, Int(at_home), home);
    scouted = select(returns, lesser(next_.grain, end), scouted);
    scouted_toughness = select(returns, select(finds_, toughness_, Real(0.0F)), scouted_toughness);
    longest = select(returns && finds_, time_, longest);
  }

  /// Takes the tip to the candidate and through it. Returns the lanes that go on.
  template <class Sink>
  FISSURA_INLINE Mask cross(const CrackTables& tables, Sink& sink, Mask active) {
    const Int grains(tables.layout.grains);
    const Mask meets = active && next_.grain < grains;
    const Mask timed = meets && toughness_ > k_ * next_.ratio;
    const Mask arrested = timed && time_ == Real(0.0F);
    const Real time = select(timed, time_, Real(0.0F));
    const Real mean = select(unless(meets, timed), next_.mean + next_.mean_each, next_.mean);

    sink.trace(active, TracedGrain<Real>{to_real(tip.edge), Real(1.0F), Real(passed_over), mean,
                                         tip.clock.total + mean});
    tip.clock.add(active, mean + time);
    longest = greater(longest, time);
    tip.edge = select(active, next_.grain, tip.edge);
    tip.observe(tables, sink);
    sink.trace(timed, TracedGrain<Real>{to_real(tip.edge), k_, toughness_, time, tip.clock.total});
    const Mask crosses = unless(meets, arrested);
    tip.edge = increment_where(crosses, tip.edge);
    return crosses && tip.edge < grains;
  }
};

} // namespace fissura
