#pragma once

#include "fissura/physics/crossing_time.hpp"

// Growth while x = K/Kc is linear in time, as `RampGrowth` has it in double precision: the distance
// is `(V(x1) - V(x0))/(dx/dt)`, with V the integral of the speed. Logarithms are to base 2 here,
// and times are shares of the step, which keeps every quotient within a float's range.

namespace fissura {

/// The value of a table of even cubics. It is constant beyond their range.
template <class Real>
FISSURA_INLINE Real even_cubic_at(const Table<QuantileSegment>& cubics, const EvenCells& cells,
                                  Real x) {
  using Int = decltype(as_bits(x));
  const Real first(cells.first);
  const Real place = clamp(x * Real(cells.per_unit), first, first + to_real(Int(cubics.size)));
  const Int cell = lesser(truncate(place - first), Int(cubics.size - 1));
  const Real t = place - (first + to_real(cell)); // Exact, since the cells are a power of two wide.
  const CubicFields<Int> cubic(load_four(cubics.items, cell));
  return fused(fused(fused(cubic.c3, t, cubic.c2), t, cubic.c1), t, cubic.c0);
}

/// A grain of one toughness during what is left of one step.
template <class Real> class Ramp {
public:
  using Mask = decltype(Real() < Real());

  /// `rise` is that of K over the whole step, and `log_time` is log2(length / velocity).
  FISSURA_INLINE Ramp(Real k, Real rise, Real toughness, Real log_time, Real duration)
      : k_(k), rise_(rise), toughness_(greater(toughness, Real(negligible_k))),
        log_steps_(log_time - log_two(greater(duration, Real(tiny)))),
        steepness_(greater(magnitude(rise) / toughness_, Real(tiny))) {}

  /// The share of the step that it takes to cross so much of the grain, or for K to reach the
  /// toughness. It is `never` for that or more.
  [[nodiscard]] FISSURA_INLINE Real time_to_cross(const CrackTables& tables, Real share,
                                                  Mask wanted) const {
    const Real threshold = toughness_ * Real(tables.threshold_ratio);
    const Mask grows = threshold < k_;
    const Real log_whole = log_crossing_time(tables, k_, toughness_, log_steps_);
    const Real if_level = lesser(share * bounded_exp_two(log_whole), Real(never));
    const Real reached = fused(rise_, if_level, k_);
    const Real change =
        (log_whole - log_crossing_time(tables, reached, toughness_, log_steps_)) * Real(ln_two);
    const Mask is_level = grows && reached > threshold && reached < toughness_ &&
                          magnitude(change) < Real(nearly_level);
    // The series of ln(1 + change)/change.
    Real time = if_level * fused(fused(change, Real(1.0F / 3), Real(-0.5F)), change, Real(1.0F));
    if (!any(unless(wanted, is_level))) {
      return time;
    }
    return select(is_level, time, time_by_integral(tables, share, grows));
  }

  /// The share of the grain that is crossed in the last `span` of the step, which ends at `k_end`.
  [[nodiscard]] FISSURA_INLINE Real share_crossed(const CrackTables& tables, Real k_end,
                                                  Real span) const {
    const Real threshold = toughness_ * Real(tables.threshold_ratio);
    const Real least = lesser(k_, k_end);
    const Real low = greater(least, threshold);
    const Real high = greater(k_, k_end);
    const Real log_whole = log_crossing_time(tables, high, toughness_, log_steps_);
    const Real change =
        (log_whole - log_crossing_time(tables, low, toughness_, log_steps_)) * Real(ln_two);
    const Real growing =
        select(least < threshold,
               greater(high - low, Real(0.0F)) / greater(high - least, Real(tiny)), Real(1.0F));
    // The series of (e^change - 1)/change.
    const Real mean = fused(fused(change, Real(1.0F / 6), Real(0.5F)), change, Real(1.0F));
    const Real if_level = span * growing * mean * bounded_exp_two(Real(0.0F) - log_whole);

    const Real top = log_integral(tables, high / toughness_);
    const Real below = bounded_exp_two(log_integral(tables, low / toughness_) - top);
    const Real by_integral =
        bounded_exp_two(top - log_two(steepness_) - log_steps_) * (Real(1.0F) - below);
    const Real share = select(change > Real(-nearly_level), if_level, by_integral);
    return select(high > threshold, clamp(share, Real(0.0F), Real(1.0F)), Real(0.0F));
  }

private:
  static constexpr float never = 2;
  static constexpr float tiny = 1e-35F;
  static constexpr float ln_two = 0.693147181F;
  /// Where ln(speed) changes by less than this, a difference of V would lose its digits, and
  /// ln(speed) is taken to be linear in time. Either way a time is good to about 1e-4 there.
  static constexpr float nearly_level = 1.0F / 32;

  FISSURA_INLINE static Real magnitude(Real x) { return greater(x, Real(0.0F) - x); }
  FISSURA_INLINE static Real bounded_exp_two(Real x) {
    return exp_two(clamp(x, Real(-96.0F), Real(60.0F)));
  }

  /// log2(V / velocity).
  FISSURA_INLINE static Real log_integral(const CrackTables& tables, Real ratio) {
    const Real drive = clamp(ratio - Real(tables.threshold_ratio), Real(negligible_k), Real(1.0F));
    const Real surplus = clamp(Real(1.0F) - ratio, Real(negligible_k), Real(1.0F));
    return even_cubic_at(tables.ramp_integrals, tables.ramp.by_ratio, log_two(drive / surplus));
  }

  /// Its inverse, which is 1 from the top of V on.
  FISSURA_INLINE static Real ratio_at(const CrackTables& tables, Real log_value) {
    const Real top(tables.ramp.top);
    const Real room = greater(Real(1.0F) - bounded_exp_two(log_value - top), Real(tiny));
    const Real z =
        even_cubic_at(tables.ramp_ratios, tables.ramp.by_integral, log_value - log_two(room));
    const Real threshold(tables.threshold_ratio);
    Real ratio = threshold + (Real(1.0F) - threshold) / (Real(1.0F) + exp_two(Real(0.0F) - z));
    if (tables.speeds.size > 0) {
      // The cubics round off the corners of a tabulated law, and a step of Newton's restores them.
      const Real found = log_integral(tables, ratio);
      const Real over_speed = bounded_exp_two(found - tabulated_log_speed(tables, ratio));
      const Real miss = clamp(log_value - found, Real(-1.0F), Real(1.0F)) * Real(ln_two);
      ratio = clamp(fused(miss, over_speed, ratio), threshold, Real(1.0F));
    }
    return select(log_value < top, ratio, Real(1.0F));
  }

  /// V must change by the distance times dx/dt. Below the threshold V is 0, so a rising load's wait
  /// until then is included.
  [[nodiscard]] FISSURA_INLINE Real time_by_integral(const CrackTables& tables, Real share,
                                                     Mask grows) const {
    const Real ratio = k_ / toughness_;
    const Mask rises = rise_ > Real(0.0F);
    const Real before = log_integral(tables, ratio);
    const Real gain = log_two(greater(share * steepness_, Real(tiny))) + log_steps_ - before;
    // log2(1 + 2^gain) or log2(1 - 2^gain), without overflow.
    const Real smaller = bounded_exp_two(Real(0.0F) - magnitude(gain));
    const Real sum = Real(1.0F) + select(rises, smaller, Real(0.0F) - smaller);
    const Real after = before + greater(gain, Real(0.0F)) + log_two(greater(sum, Real(tiny)));
    const Real moved = ratio_at(tables, after) - ratio;
    const Real time =
        clamp(select(rises, moved, Real(0.0F) - moved), Real(0.0F), steepness_ * Real(never)) /
        steepness_;
    return select(rises || (grows && gain < Real(0.0F)), time, Real(never));
  }

  Real k_;
  Real rise_;
  Real toughness_;
  Real log_steps_; ///< log2(length / velocity), in durations of the step.
  Real steepness_; ///< By how much K/Kc changes over the step.
};

} // namespace fissura
