#pragma once

#include <algorithm>

namespace fissura {

/// What a span of time asks of a flaw whose strength S falls as `d(S^(N-2))/dt = -σ^N/B`, and which
/// breaks when S meets σ. `damage` is `(1/B) ∫ σ^N dt`, and `peak` is the maximum over t of
/// `σ(t)^(N-2)` plus the damage until t. To have `y = S^(N-2)` left after the span, a flaw needs
/// the larger of `peak` and `y + damage` before it.
///
/// Stresses and strengths are shares of some reference, so that their powers cannot overflow.
struct GrowthEffect {
  double peak = 0, damage = 0;

  [[nodiscard]] GrowthEffect followed_by(const GrowthEffect& later) const {
    return {std::max(peak, damage + later.peak), damage + later.damage};
  }
  /// So many times over. Only the last can hold the maximum.
  [[nodiscard]] GrowthEffect repeated(double times) const {
    return times == 0 ? GrowthEffect{} : GrowthEffect{peak + (times - 1) * damage, times * damage};
  }
};

/// Of a stress that is linear in time and not negative, in closed form. `exponent` is N, and `rate`
/// is the square of the reference over B.
GrowthEffect effect_of_ramp(double exponent, double rate, double from, double to, double duration);

} // namespace fissura
