#pragma once

#include <cstdint>

#include "fissura/physics/crossing_time.hpp"
#include "fissura/physics/draws.hpp"
#include "fissura/physics/record_fields.hpp"
#include "fissura/physics/tally_rules.hpp"

namespace fissura {

/// For a grain of which nothing is known yet.
struct AnyToughness {
  template <class Real> FISSURA_INLINE Uniform<Real> operator()(const Uniform<Real>& draw) const {
    return draw;
  }
};

/// For one that is known not to break at once.
template <class Real> struct TougherThanK {
  Real tail_scale, head_offset;

  FISSURA_INLINE Uniform<Real> operator()(const Uniform<Real>& draw) const {
    return {draw.value * tail_scale, fused(draw.complement, tail_scale, head_offset)};
  }
};

/// A grain whose draw has been made, before its toughness is looked up.
template <class Lanes> struct DrawnGrain {
  RealOf<Lanes> k, log_time;
  MaskOf<Lanes> arrests, resists;
  QuantilePlace<RealOf<Lanes>> quantile;
};

/// The tip of a crack under constant load, among grains of fixed length. The `grain` and `event`
/// samplers differ only in how they find the grains that they hand to `meet`.
template <class Lanes> struct SteadyTip {
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  using Mask = MaskOf<Lanes>;

  Int edge = Int(0);
  CompensatedSum<Real> clock;
  Int observed = Int(0);       ///< Observation times that the clock has passed,
  Real next_time = Real(0.0F); ///< and the one that comes next.

  FISSURA_INLINE void restart(Mask mask) {
    edge = select(mask, Int(0), edge);
    clock.clear(mask);
    observed = select(mask, Int(0), observed);
    next_time = select(mask, Real(0.0F), next_time);
  }

  /// Draws the toughness of the grain at `edge` and crosses it. Returns the lanes it arrests.
  /// `words` is the first half of its `GrainRecord`, and `narrow` turns the draw into the two tail
  /// probabilities of the toughness.
  template <class Sink, class Narrow>
  FISSURA_INLINE Mask meet(const CrackTables& tables, const Stream& stream, Sink& sink,
                           const Draw<Lanes>& draw, const Four<Int>& words, const Narrow& narrow,
                           Mask active) {
    DrawnGrain<Lanes> grain;
    draw_grain(tables, stream, draw, words, narrow, active, grain);
    const Real toughness = toughness_at(tables, grain.quantile);
    cross(tables, sink, grain, toughness, crossing_time(tables, grain.k, toughness, grain.log_time),
          active);
    return grain.arrests;
  }

  /// The same for a grain whose toughness is known, and alone decides what it does.
  template <class Sink>
  FISSURA_INLINE Mask meet_toughness(const CrackTables& tables, Sink& sink, const Four<Int>& words,
                                     Real toughness, Mask active) {
    const GrainFields<Int> record(words);
    DrawnGrain<Lanes> grain;
    grain.k = record.k;
    grain.log_time = record.log_time;
    toughness = greater(toughness, Real(negligible_k));
    grain.resists = active && toughness > grain.k;
    grain.arrests = unless(grain.resists, toughness * Real(tables.threshold_ratio) < grain.k);
    sink.trace(unless(active, grain.resists),
               TracedGrain<Real>{to_real(edge), grain.k, toughness, Real(0.0F), clock.total});
    cross(tables, sink, grain, toughness, crossing_time(tables, grain.k, toughness, grain.log_time),
          active);
    return grain.arrests;
  }

  /// The first part of `meet`.
  template <class Narrow>
  FISSURA_INLINE void draw_grain(const CrackTables& tables, const Stream& stream,
                                 const Draw<Lanes>& draw, const Four<Int>& words,
                                 const Narrow& narrow, Mask active,
                                 DrawnGrain<Lanes>& drawn) const {
    const GrainFields<Int> record(words);
    const Int bits = first_bits(draw.word);
    Uniform<Real> uniform = coarse_uniform(bits);
    Mask arrested = active && bits < record.arrest_word;
    Mask resists = active;

    const Mask rare =
        active && (bits == record.arrest_word || bits == record.slow_word || is_extreme(bits));
    if (FISSURA_RARELY(any(rare))) {
      Spilled<Real> value(uniform.value);
      Spilled<Real> complement(uniform.complement);
      Spilled<Int> grain(edge);
      Spilled<Int> fate(Int(0));
      for_each_whole_draw(stream, draw, rare, [&](int lane, std::uint64_t whole) {
        const GrainThresholds& limits = tables.thresholds[grain[lane]];
        value[lane] = fine_uniform(whole).value;
        complement[lane] = fine_uniform(whole).complement;
        fate[lane] = (whole < limits.arrest ? 1 : 0) - (whole < limits.slow ? 0 : 1);
      });
      uniform = {value.load(), complement.load()};
      arrested = unless(arrested, rare) || fate.load() > Int(0);
      resists = unless(active, fate.load() < Int(0));
    }

    const Uniform<Real> tails = narrow(uniform);
    drawn.k = record.k;
    drawn.log_time = record.log_time;
    drawn.arrests = arrested;
    drawn.resists = resists;
    drawn.quantile.set(tails.value, tails.complement);
  }

  /// The last part of `meet`.
  template <class Sink>
  FISSURA_INLINE void cross(const CrackTables& tables, Sink& sink, const DrawnGrain<Lanes>& grain,
                            Real toughness, Real time, Mask active) {
    clock.add(unless(grain.resists, grain.arrests), time);
    observe(tables, sink);
    TracedGrain<Real> traced{to_real(edge), grain.k, toughness, time, clock.total};
    traced.log_time = grain.log_time;
    sink.trace(grain.resists, traced);
    edge = increment_where(unless(active, grain.arrests), edge);
  }

  template <class Sink>
  FISSURA_INLINE void finish(const CrackTables& tables, Sink& sink, Mask mask, Int offset) {
    tally_end(tables, sink, mask, offset, edge, observed, observed, clock.total);
  }

  /// Counts the tip at `edge` for the observation times that the clock has just passed.
  template <class Sink> FISSURA_INLINE void observe(const CrackTables& tables, Sink& sink) {
    const Mask passed = clock.total > next_time;
    if (!any(passed)) {
      return;
    }
    const Table<Observation>& times = tables.observations;
    Int now(0);
    if (Lanes::width > 1 && times.size <= 12) {
      next_time = Real(0.0F);
      for (std::int32_t index = 0; index + 1 < times.size; ++index) {
        const Mask later = clock.total > Real(times[index].time);
        now = increment_where(later, now);
        next_time = select(later, Real(times[index + 1].time), next_time);
      }
    } else {
      now = observed;
      for (Mask later = passed; any(later); later = clock.total > next_time) {
        now = increment_where(later, now);
        next_time = ObservationFields<Int>(load_four(times.items, now)).time;
      }
    }
    tally_stay(tables.layout, sink, passed, edge, observed, now);
    observed = now;
  }
};

} // namespace fissura
