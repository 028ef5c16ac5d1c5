#pragma once

#include <cstdint>

#include "fissura/physics/crossing_time.hpp"
#include "fissura/physics/tally_rules.hpp"

// Annex C of Charles et al. (2005) rests on the slowest grain taking most of the time. This tallies
// S/M, the sum of the crossing times over the largest, for the cracks that fail at a time above 0.

namespace fissura {

/// The cells for the excess `S/M - 1`. First come bins, eight an octave, indexed by the bits of the
/// float and holding their upper limits. Then come counts of each value of each of its digits, from
/// which the host gets its sum, since a sink can only count.
struct SlowestGrid {
  static constexpr int shift = 20;
  static constexpr int lowest = (127 - 24) * 8; ///< Bin 0 ends at 2^-24,
  static constexpr int bins = 48 * 8 + 1;       ///< and the last at 2^24, over any count of grains.

  static constexpr int digit_bits = 8;
  static constexpr int digit_values = 1 << digit_bits;
  static constexpr int fraction_digits = 2; ///< These come first, the least of them leading.
  static constexpr int whole_digits = 3;
  static constexpr int fraction_bits = digit_bits * fraction_digits;

  static constexpr int cells = bins + digit_values * (fraction_digits + whole_digits);
};

/// Wraps another sink, and keeps for each lane what it has traced. So it serves one team, of any
/// walker that traces every grain that takes time. It works in logarithms, since for a large
/// exponent the times leave the range of the clock.
template <class Lanes, class Inner> class SlowestSink {
public:
  using Real = RealOf<Lanes>;
  using Int = IntOf<Lanes>;
  using Mask = MaskOf<Lanes>;

  FISSURA_INLINE SlowestSink(const CrackTables& tables, Inner& inner)
      : tables_(tables), inner_(inner) {}

  FISSURA_INLINE void count(Mask mask, Int cell) { inner_.count(mask, cell); }
  FISSURA_INLINE void uncount(Mask mask, Int cell) { inner_.uncount(mask, cell); }

  FISSURA_INLINE void trace(Mask mask, const TracedGrain<Real>& grain) {
    const Mask timed = mask && (grain.duration > Real(0.0F) || grain.toughness > grain.k);
    if (!any(timed)) {
      return;
    }
    const Real own = log_duration(grain);
    const Real least_share(-100.0F);
    const Real share = exp_two(greater(lesser(own - slowest_, slowest_ - own), least_share));
    const Mask leads = timed && own > slowest_;
    // The others are counted in times of the slowest, so a new slowest rescales them.
    CompensatedSum<Real> rescaled;
    rescaled.total = fused(others_.total, share, share);
    others_.add(timed, share);
    others_.assign(leads, rescaled);
    slowest_ = select(leads, own, slowest_);
  }

  FISSURA_INLINE void keep(Mask mask, Int offset, Int tip, Real time) {
    const Mask counted = mask && tip == Int(tables_.layout.grains) && time > Real(0.0F);
    if (any(counted)) {
      count_excess(counted);
    }
    slowest_ = select(mask, Real(before_any), slowest_);
    others_.clear(mask);
    inner_.keep(mask, offset, tip, time);
  }

private:
  static constexpr float before_any = -1e30F;

  const CrackTables& tables_;
  Inner& inner_;
  Real slowest_ = Real(before_any); ///< log2 M.
  CompensatedSum<Real> others_;     ///< `S/M - 1`.

  /// The clock holds a crossing within 2^-96 s to 2^100 s, times the length of a Poisson grain.
  /// Towards those ends the law is asked again, since a grain is then crossed under one load.
  [[nodiscard]] FISSURA_INLINE Real log_duration(const TracedGrain<Real>& grain) const {
    constexpr float well_within = 70;
    constexpr float least_normal = 0x1p-126F;
    const Real clocked = log_two(greater(grain.duration, Real(least_normal)));
    Real by_law = log_crossing_time(tables_, grain.k, grain.toughness, grain.log_time);
    if (tables_.timings.size > 0) {
      const TimingFields<Int> timing(load_four(tables_.timings.items, truncate(grain.step)));
      by_law = by_law + log_two(timing.slowness);
    }
    const Mask is_far = lesser(clocked, by_law) > Real(well_within) ||
                        greater(clocked, by_law) < Real(-well_within);
    return select(is_far, by_law, clocked);
  }

  FISSURA_INLINE void count_excess(Mask mask) {
    using Grid = SlowestGrid;
    const std::int32_t start = tables_.layout.slowest_start;
    const Real excess = select(mask, others_.total, Real(0.0F));
    const Int bin = (as_bits(excess) + Int((1 << Grid::shift) - 1)) >> Grid::shift;
    inner_.count(mask, clamp(bin - Int(Grid::lowest), Int(0), Int(Grid::bins - 1)) + Int(start));

    constexpr float unit = 1.0F / (1 << Grid::fraction_bits);
    const Real rounded = excess + Real(unit / 2);
    const Int whole = truncate(rounded);
    const Int fraction = truncate((rounded - to_real(whole)) * Real(1 / unit));
    const std::int32_t fraction_start = start + Grid::bins;
    count_digits(mask, fraction, Grid::fraction_digits, fraction_start);
    count_digits(mask, whole, Grid::whole_digits,
                 fraction_start + Grid::fraction_digits * Grid::digit_values);
  }

  FISSURA_INLINE void count_digits(Mask mask, Int number, int digits, std::int32_t start) {
    FISSURA_NO_UNROLL
    for (int place = 0; place < digits; ++place) {
      const Int digit = number & Int(SlowestGrid::digit_values - 1);
      inner_.count(mask && digit > Int(0), digit + Int(start + place * SlowestGrid::digit_values));
      number = number >> SlowestGrid::digit_bits;
    }
  }
};

} // namespace fissura
