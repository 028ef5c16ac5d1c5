#pragma once

#include <optional>
#include <vector>

#include "fissura/part/flaw_population.hpp"

namespace fissura {

/// The strength that a flaw needs at first to survive stresses that are linear between steps.
///
/// Its strength S falls as `d(S^(N-2))/dt = -σ^N/B`, and it breaks when S meets σ. So it needs
/// `S^(N-2) = max over t of [σ(t)^(N-2) + (1/B) ∫ σ^N dt]`. Over a ramp both the integral and the
/// maximum have closed forms, and ramps combine by `Effect::followed_by`.
///
/// Before the first step the stress rises from 0 at time 0, and after the last it holds. Where the
/// law differs between steps, each has its own for the growth in the half of the ramp beside it,
/// and fracture is judged at the steps. The flaw is then followed backwards in time, and keeps its
/// rank among the flaws as the law changes (Nemeth et al.).
class FlawHistory {
public:
  /// By step. A flaw's rank is `(strength/scale)^modulus`. The laws are not copied, and must last.
  void set_steps(const std::vector<double>& times, const std::vector<LocalLaw>& laws);
  /// By step, and not negative. Any number of flaws may follow one `set_steps`.
  void set_stresses(const std::vector<double>& stresses);

  /// The rank of the weakest flaw that survives until then.
  [[nodiscard]] double rank_by(double time) const;

private:
  /// What a span of time asks of `y = (strength/reference)^(N-2)`. `damage` is the integral above
  /// and `peak` the maximum. To have y left after it, a flaw needs the larger of `peak` and
  /// `y + damage` before it.
  struct Effect {
    double peak = 0, damage = 0;

    [[nodiscard]] Effect followed_by(const Effect& later) const {
      return {std::max(peak, damage + later.peak), damage + later.damage};
    }
  };
  struct Ramp {
    double start, end;
    double from_step, to_step; ///< From `before_loading`; a half lies between two steps.
    const LocalLaw* law;
    std::optional<std::size_t> own_step; ///< Of a half: the step whose law it has.

    std::size_t first_alike; ///< The first of the ramps just before it that have its law.
    /// Stresses over the reference. The last is the most that fracture is judged by.
    double from = 0, to = 0, judged = 1;

    Effect before{}, through{}; ///< Of those ramps, without it and with it.
  };

  /// The place among the steps of time 0, when there is no stress.
  static constexpr double before_loading = -1;

  /// Of a stress, over the reference, that is linear in time.
  [[nodiscard]] Effect effect_of(const LocalLaw& law, double from, double to,
                                 double duration) const;

  /// Of a ramp from its start to `time`, when it has reached `stress`.
  [[nodiscard]] Effect effect_until(const Ramp& ramp, double stress, double time) const;

  std::vector<Ramp> ramps_;
  double reference_ = 0; ///< The largest stress. Shares of it have powers that cannot overflow.
};

} // namespace fissura
