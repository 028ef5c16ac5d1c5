#pragma once

#include "fissura/physics/maths.hpp"
#include "fissura/physics/quantile.hpp"
#include "fissura/physics/record_fields.hpp"

namespace fissura {

template <class Real>
FISSURA_INLINE Real tabulated_log_speed(const CrackTables& tables, Real ratio) {
  using Int = decltype(as_bits(ratio));
  Int row(0);
  for (std::int32_t rows = tables.speeds.size; rows > 1; rows -= rows / 2) {
    const Int probe = row + Int(rows / 2);
    row = select(ratio < SpeedFields<Int>(load_four(tables.speeds.items, probe)).ratio, row, probe);
  }
  const SpeedFields<Int> found(load_four(tables.speeds.items, row));
  return fused(ratio - found.ratio, found.slope, found.log_speed);
}

/// log2 of the time to cross a subcritical grain, at constant K and with no inertia: equations 10
/// and 29 of Charles et al. (2005), the power law or a table. The caller decides whether the grain
/// is subcritical, so rounding here cannot arrest a crack.
template <class Real>
FISSURA_INLINE Real log_crossing_time(const CrackTables& tables, Real k, Real toughness,
                                      Real log_time) {
  if (tables.speeds.size > 0) {
    const Real ratio = k / greater(toughness, Real(negligible_k));
    return log_time -
           tabulated_log_speed(tables, clamp(ratio, Real(tables.threshold_ratio), Real(1.0F)));
  }
  const Real surplus = greater(fused(Real(-tables.k_share), k, toughness), Real(negligible_k));
  const Real drive =
      greater(fused(Real(-tables.toughness_share), toughness, k), Real(negligible_k));
  return fused(Real(tables.exponent), log_two(surplus / drive), log_time);
}

/// In seconds. It is held between 1e-29 s and 1e30 s, far outside the times that can be observed,
/// so 1e7 of them have a finite sum.
template <class Real>
FISSURA_INLINE Real crossing_time(const CrackTables& tables, Real k, Real toughness,
                                  Real log_time) {
  const Real power = log_crossing_time(tables, k, toughness, log_time);
  return exp_two(clamp(power, Real(-96.0F), Real(100.0F)));
}

} // namespace fissura
