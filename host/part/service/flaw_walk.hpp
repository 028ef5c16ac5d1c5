#pragma once

#include "flaw_sample.hpp"
#include "growth_effect.hpp"
#include "load_schedule.hpp"

namespace fissura {

/// The flaws of one direction at one point, under loads that add.
struct FlawUnderLoads {
  const FlawStresses* directions;
  const SampledPoint* point;
  const SampledFlaw* flaw;
  LocalLaw law;  ///< Its scale is that for the flaws of one direction.
  PerLoad sizes; ///< The largest component of each load's stress.

  /// What it feels of `Σ f_j σ_j`; 0 or more.
  [[nodiscard]] double stress_under(const PerLoad& mix) const;
  /// `(strength/scale)^modulus`
  [[nodiscard]] double rank_of(double strength) const {
    return std::pow(strength / law.scale, law.modulus);
  }
};

/// Takes a flaw through steps, one after another.
///
/// Along a ramp the tensor is linear in time. The stress on the flaw is not: it is cut at 0, and
/// bends where the tensor turns. So a ramp is halved until that stress is straight in each piece,
/// or the piece does not matter. This errs by about 1e-4 of the risk.
class FlawWalk {
public:
  /// `reference` is the stress of which the effect is a share.
  FlawWalk(const FlawUnderLoads& flaw, double reference);

  void pass(const LoadSchedule::Step& step);

  [[nodiscard]] const GrowthEffect& effect() const { return effect_; }
  /// The highest stress so far, over the reference.
  [[nodiscard]] double highest() const { return highest_; }

private:
  /// A share of the way through a step, and the stress there over the reference.
  struct Station {
    double share, stress;
  };

  double stress_under(const PerLoad& mix);
  void pass_piece(const LoadSchedule::Step& step, Station from, Station to, double usual_damage);
  void pass_straight(double from, double to, double duration);

  const FlawUnderLoads& flaw_;
  double reference_, exponent_, rate_;
  GrowthEffect effect_;
  double steps_passed_ = 0;
  double highest_ = 0;
  PerLoad latest_mix_{}; ///< With its stress, since a ramp often starts where the last one ended.
  double latest_stress_ = 0;
};

} // namespace fissura
