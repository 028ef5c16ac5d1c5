#pragma once

#include "fissura/physics/draws.hpp"
#include "fissura/physics/maths.hpp"

// From a uniform draw to a standard normal score, and back. As everywhere, a small draw stands for
// a tough grain, and so for a high score. The polynomials are our own least-squares fits at
// Chebyshev points.

namespace fissura {

/// By Horner's rule, from the constant up.
template <class Real> FISSURA_INLINE Real polynomial(Real /*x*/, float constant) {
  return Real(constant);
}
template <class Real, class... Higher>
FISSURA_INLINE Real polynomial(Real x, float constant, Higher... higher) {
  return fused(polynomial(x, higher...), x, Real(constant));
}

/// `-log2(4 u (1 - u))`. The score over `1 - 2u` is smooth in it, as Giles (2011) observed.
template <class Real> FISSURA_INLINE Real depth_in_tail(const Uniform<Real>& draw) {
  return Real(-2.0F) - log_two(draw.value * draw.complement);
}

/// For a draw that is not `is_extreme`. Error: under 1.5e-6.
template <class Real> FISSURA_INLINE Real usual_score(const Uniform<Real>& draw) {
  return (draw.complement - draw.value) *
         polynomial(depth_in_tail(draw) - Real(7.0F), 2.89635411F, 0.211598722F, -0.0049701981F,
                    4.57490384e-05F, 1.97611515e-05F, -2.57067675e-06F, 1.61793802e-07F,
                    1.18672781e-09F, -1.52880975e-09F, 1.15108897e-10F, 3.6147001e-12F,
                    -5.61558364e-13F);
}

/// For one that is, down to 2^-65 from either end. Error: under 5e-6.
template <class Real> FISSURA_INLINE Real extreme_score(const Uniform<Real>& draw) {
  const Real depth = greater(depth_in_tail(draw), Real(1.0F)); // Other lanes may have any draw.
  return (draw.complement - draw.value) *
         polynomial(log_two(depth) - Real(5.0F), 6.44393373F, 2.33214602F, 0.404495767F,
                    0.0448476321F, 0.00410259924F, 0.000242767789F, 6.64237397e-05F);
}

/// Beyond this, a tail is smaller than any that the table of toughness holds.
inline constexpr float furthest_score = 9.6F;

/// The chance of a higher score, and its complement. With `t = 4/(4 + |z|)`, the smaller is
/// `t exp(-z²/2)` times a factor that is smooth in t. Relative error: under `1e-6 + 1e-7 z²`.
template <class Real> FISSURA_INLINE Uniform<Real> tails_of_score(Real score) {
  constexpr float half_log2_e = 0.721347520F;
  const Real size = lesser(greater(score, Real(0.0F) - score), Real(furthest_score));
  const Real t = Real(4.0F) / (size + Real(4.0F));
  const Real log_factor =
      polynomial(t - Real(1.0F), -0.99999916F, 3.16187393F, 0.315430505F, -0.858827556F,
                 0.312614845F, 1.31576622F, 0.789854237F, 0.120909398F);
  const Real smaller = t * exp_two(fused(size * size, Real(-half_log2_e), log_factor));
  const Real larger = Real(1.0F) - smaller;
  const auto is_high = score > Real(0.0F);
  return {select(is_high, smaller, larger), select(is_high, larger, smaller)};
}

} // namespace fissura
