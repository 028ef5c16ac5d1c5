#include "growth_effect.hpp"

#include <cmath>

namespace fissura {
namespace {

/// `rate σ^N duration`, given `power = σ^(N-2)`.
double damage_of_hold(double rate, double duration, double stress, double power) {
  // Any stress breaks the flaw in the end, even if its power underflows.
  if (std::isinf(duration)) {
    return duration;
  }
  return rate * duration * power * stress * stress;
}

} // namespace

GrowthEffect effect_of_ramp(double exponent, double rate, double from, double to, double duration) {
  const double first = std::pow(from, exponent - 2);
  const double last = to == from ? first : std::pow(to, exponent - 2);
  if (rate == 0 || duration == 0 || std::max(from, to) == 0) { // Nothing grows.
    return {std::max(first, last), 0};
  }
  // The integral over a ramp is a difference, which loses its digits as the ramp flattens. Below
  // this change the stress is taken as level, which errs by N/2 times as much. It is chosen.
  constexpr double level_change = 1e-7;
  if (std::abs(to - from) <= level_change * to) {
    const double held = damage_of_hold(rate, duration, to, last);
    return {last + held, held};
  }
  // `rate ∫ σ^N dt = rate (σ^(N+1) - from^(N+1))/((N + 1) dσ/dt)`, given `power = σ^(N-2)`.
  const auto damage_until = [&](double stress, double power) {
    return rate * duration * (power * stress * stress * stress - first * from * from * from) /
           ((exponent + 1) * (to - from));
  };
  const double damage = damage_until(to, last);
  if (to > from) { // Both terms rise, so the maximum is at the end.
    return {last + damage, damage};
  }
  // While the load falls, the flaw is nearest to failure where its strength falls as fast:
  // `rate σ^N = -(N - 2) σ^(N-3) dσ/dt`.
  const double worst =
      std::clamp(std::cbrt((exponent - 2) * (from - to) / (duration * rate)), to, from);
  const double power = std::pow(worst, exponent - 2);
  return {power + damage_until(worst, power), damage};
}

} // namespace fissura
