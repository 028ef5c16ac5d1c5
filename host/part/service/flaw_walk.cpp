#include "flaw_walk.hpp"

#include "fissura/part/load_mixes.hpp"

namespace fissura {

double FlawUnderLoads::stress_under(const PerLoad& mix) const {
  // What is left where loads cancel, or across a pure compression, is rounding. Held for ever, it
  // would break the part.
  constexpr double rounding = 1e-6;
  double size = 0;
  for (std::size_t load = 0; load < limits::loads; ++load) {
    size += std::abs(mix[load]) * sizes[load];
  }
  const double stress = directions->on_flaw(tensor_sum(mix, point->loads), flaw->direction);
  return stress > rounding * size ? stress : 0;
}

FlawWalk::FlawWalk(const FlawUnderLoads& flaw, double reference)
    : flaw_(flaw), reference_(reference), exponent_(flaw.law.growth.exponent),
      rate_(reference * reference / flaw.law.growth.constant) {}

double FlawWalk::stress_under(const PerLoad& mix) {
  const double stress = mix == latest_mix_ ? latest_stress_ : flaw_.stress_under(mix) / reference_;
  highest_ = std::max(highest_, stress);
  return stress;
}

void FlawWalk::pass(const LoadSchedule::Step& step) {
  const bool is_level = step.factors.is_level();
  const double from = stress_under(step.factors.from);
  const double to = is_level ? from : stress_under(step.factors.to);
  latest_mix_ = step.factors.to;
  latest_stress_ = to;
  ++steps_passed_;
  if (is_level) {
    pass_straight(from, to, step.duration);
    return;
  }
  // That of this step, were it to rise from 0, or else the mean of those so far.
  const double own = rate_ * step.duration * std::pow(std::max(from, to), exponent_) / exponent_;
  pass_piece(step, {0, from}, {1, to}, std::max(own, effect_.damage / steps_passed_));
}

void FlawWalk::pass_straight(double from, double to, double duration) {
  if (from > 0 || to > 0) {
    effect_ = effect_.followed_by(effect_of_ramp(exponent_, rate_, from, to, duration));
  }
}

void FlawWalk::pass_piece(const LoadSchedule::Step& step, Station from, Station to,
                          double usual_damage) {
  constexpr double tolerance = 5e-4;
  // Batdorf's stress jumps where tension sets in, and no piece about that is straight.
  constexpr double least_share = 1e-6;
  const double share = to.share - from.share;
  const double duration = share * step.duration;
  Station middle{from.share + share / 2};
  middle.stress = stress_under(step.factors.at(middle.share));
  const double top = std::max({from.stress, middle.stress, to.stress});
  const double bend = std::abs(middle.stress - (from.stress + to.stress) / 2);
  const auto matters = [&] {
    // The relative error of a power of the stress, in units of the tolerance.
    const double error = std::max(exponent_, flaw_.law.modulus) * bend / (top * tolerance);
    if (error <= 1) {
      return false;
    }
    const bool for_peak = error * std::pow(top / highest_, exponent_ - 2) > 1;
    return for_peak || error * rate_ * duration * std::pow(top, exponent_) > usual_damage;
  };
  if (bend > 0 && share > least_share && matters()) {
    pass_piece(step, from, middle, usual_damage);
    pass_piece(step, middle, to, usual_damage);
  } else {
    pass_straight(from.stress, to.stress, duration);
  }
}

} // namespace fissura
