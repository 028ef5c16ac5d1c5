#pragma once

#include <optional>
#include <vector>

#include "fissura/part/flaw_population.hpp"
#include "repeated_cycle.hpp"

namespace fissura {

/// The strength that a flaw needs at first to survive stresses that are linear between steps.
///
/// Its strength S falls as `d(S^(N-2))/dt = -σ^N/B`, and it breaks when S meets σ. So it needs
/// `S^(N-2) = max over t of [σ(t)^(N-2) + (1/B) ∫ σ^N dt]`. Over a ramp both the integral and the
/// maximum have closed forms, and ramps combine by `GrowthEffect::followed_by`.
///
/// Before the first step the stress rises from 0 at time 0, and after the last it holds. Where the
/// law differs between steps, each has its own for the growth in the half of the ramp beside it,
/// and fracture is judged at the steps. The flaw is then followed backwards in time, and keeps its
/// rank among the flaws as the law changes (Nemeth et al.).
class FlawHistory {
public:
  /// The ramps from the one that ends at `first_step` to the last step come so many times in all.
  struct Cycle {
    std::size_t first_step;
    std::uint64_t repeats;
  };

  /// By step. A flaw's rank is `(strength/scale)^modulus`. The laws are not copied, and must last.
  void set_steps(const std::vector<double>& times, const std::vector<LocalLaw>& laws,
                 std::optional<Cycle> cycle);
  /// By step, and not negative. Any number of flaws may follow one `set_steps`.
  void set_stresses(const std::vector<double>& stresses);

  /// The rank of the weakest flaw that survives until then.
  [[nodiscard]] double rank_by(double time) const;

private:
  struct Ramp {
    double start, end;
    double from_step, to_step; ///< From `before_loading`; a half lies between two steps.
    const LocalLaw* law;
    std::optional<std::size_t> own_step; ///< Of a half: the step whose law it has.

    std::size_t first_alike; ///< The first of the ramps just before it that have its law.
    /// Stresses over the reference. The last is the most that fracture is judged by.
    double from = 0, to = 0, judged = 1;

    GrowthEffect before{}, through{}; ///< Of those ramps, without it and with it.
  };

  /// The place among the steps of time 0, when there is no stress.
  static constexpr double before_loading = -1;

  /// Of a ramp from its start to `time`, when it has reached `stress`.
  [[nodiscard]] GrowthEffect effect_until(const Ramp& ramp, double stress, double time) const;

  /// Moves a time back into the cycle's first repeat, or the hold after it. Returns by how many.
  double skip_repeats(double& time) const;
  /// The last first.
  [[nodiscard]] std::vector<RunOfLaw> runs_of_cycle() const;

  std::vector<Ramp> ramps_;
  std::optional<Cycle> cycle_;
  std::size_t cycle_ramp_ = 0; ///< Its first.
  double reference_ = 0; ///< The largest stress. Shares of it have powers that cannot overflow.
};

} // namespace fissura
