#pragma once

#include <cstdint>

#include "fissura/physics/scalar_lanes.hpp"
#include "fissura/physics/tables.hpp"

namespace fissura {

/// log2 of a positive normal number. Error: under 1.5e-7 + 6e-8 |result|.
template <class Real> FISSURA_INLINE Real log_two(Real x) {
  using Int = decltype(as_bits(x));
  const Int root_half(0x3F3504F3);
  const Int shifted = as_bits(x) - root_half;
  const Real f = as_real((shifted & Int(0x7FFFFF)) + root_half) - Real(1.0F);
  const Real f2 = f * f;
  const Real low = fused(fused(Real(-0.360087216F), f, Real(0.480939448F)), f2,
                         fused(Real(-0.721357167F), f, Real(1.44269478F)));
  const Real high = fused(fused(Real(-0.145744324F), f, Real(0.236890197F)), f2,
                          fused(Real(-0.250069022F), f, Real(0.286707491F)));
  return fused(fused(high, f2 * f2, low), f, to_real(shifted >> 23));
}

/// 2^x for |x| <= 125. Relative error: under 2.5e-7.
template <class Real> FISSURA_INLINE Real exp_two(Real x) {
  const Real rounder(12582912.0F); // Adding 1.5 * 2^23 leaves the nearest integer in the low bits.
  const Real shifted = x + rounder;
  const Real f = x - (shifted - rounder);
  Real sum = fused(Real(0.00132647273F), f, Real(0.00967151206F));
  sum = fused(sum, f, Real(0.0555073358F));
  sum = fused(sum, f, Real(0.240222424F));
  sum = fused(sum, f, Real(0.693147004F));
  return as_real(as_bits(fused(sum, f, Real(1.0F))) + (as_bits(shifted) << 23));
}

/// Kahan's sum, which keeps increments far below the rounding of the total.
template <class Real> struct CompensatedSum {
  Real total = Real(0.0F);
  Real excess = Real(0.0F);

  FISSURA_INLINE void add(Real increment) {
    const Real corrected = increment - excess;
    const Real next = total + corrected;
    excess = (next - total) - corrected;
    total = next;
  }
  template <class Mask> FISSURA_INLINE void add(Mask mask, Real increment) {
    CompensatedSum sum = *this;
    sum.add(increment);
    assign(mask, sum);
  }
  template <class Mask> FISSURA_INLINE void assign(Mask mask, const CompensatedSum& sum) {
    total = select(mask, sum.total, total);
    excess = select(mask, sum.excess, excess);
  }
  template <class Mask> FISSURA_INLINE void clear(Mask mask) { assign(mask, CompensatedSum()); }
};

FISSURA_INLINE Fixed128 operator+(Fixed128 a, Fixed128 b) {
  const std::uint64_t fraction = a.fraction + b.fraction;
  return {a.whole + b.whole + (fraction < a.fraction ? 1 : 0), fraction};
}

FISSURA_INLINE bool operator<(Fixed128 a, Fixed128 b) {
  return a.whole < b.whole || (a.whole == b.whole && a.fraction < b.fraction);
}

FISSURA_INLINE std::uint64_t square_high(std::uint64_t x) {
#if defined(__CUDA_ARCH__)
  return __umul64hi(x, x);
#else
  __extension__ using Product = unsigned __int128;
  return static_cast<std::uint64_t>((static_cast<Product>(x) * x) >> 64);
#endif
}

/// -log2(draw / 2^64), in integers: each squaring of the mantissa yields one bit. Error: under
/// 2^-60. A draw of 0 counts as 1.
FISSURA_INLINE Fixed128 exact_hazard(std::uint64_t draw) {
  std::uint64_t mantissa = draw == 0 ? 1 : draw;
  std::uint64_t zeros = 0;
  for (; (mantissa >> 63) == 0; ++zeros) {
    mantissa <<= 1;
  }
  std::uint64_t bits = 0;
  FISSURA_NO_UNROLL
  for (int bit = 0; bit < 64; ++bit) {
    mantissa = square_high(mantissa);
    const std::uint64_t carried = mantissa >> 63;
    mantissa <<= 1 - carried;
    bits = (bits << 1) | carried;
  }
  return {zeros, ~bits};
}

} // namespace fissura
