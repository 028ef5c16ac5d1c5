#pragma once

#include <optional>
#include <vector>

#include "fissura/part/flaw_population.hpp"

namespace fissura {

/// The strength that a flaw needs at first to survive stresses that are linear between steps.
///
/// Before the first step the stress rises from 0 at time 0, and after the last it holds. Where the
/// law differs between steps, each has its own for the growth in the half of the ramp beside it,
/// and fracture is judged at the steps. The flaw is then followed backwards in time, and keeps its
/// rank among the flaws as the law changes (Nemeth et al.).
class FlawHistory {
public:
  /// By step. A flaw's rank is `(strength/scale)^modulus`.
  void set_steps(const std::vector<double>& times, const std::vector<LocalLaw>& laws);
  void set_stresses(const std::vector<double>& stresses);

  /// The rank of the weakest flaw that survives until then.
  [[nodiscard]] double rank_by(double time) const;

private:
  /// On `y = (strength/reference)^(N-2)`: before it, y is the larger of `peak` and `y + damage`.
  struct Effect {
    double peak = 0, damage = 0;

    [[nodiscard]] Effect followed_by(const Effect& later) const {
      return {std::max(peak, damage + later.peak), damage + later.damage};
    }
  };
  struct Ramp {
    double start, end;
    double from_step, to_step; ///< From -1, for no load; a half lies between two steps.
    const LocalLaw* law;
    std::optional<std::size_t> own_step; ///< Of a half: the step whose law it has.

    std::size_t first_alike; ///< The first of the ramps just before it that have its law.
    double from = 0, to = 0, judged = 1; ///< The last is the most that fracture is judged by.

    Effect before{}, through{}; ///< Of those ramps, without it and with it.
  };

  [[nodiscard]] Effect effect_of(const LocalLaw& law, double from, double to,
                                 double duration) const;

  [[nodiscard]] Effect effect_until(const Ramp& ramp, double stress, double time) const;

  std::vector<Ramp> ramps_;
  double reference_ = 0;
};

} // namespace fissura
