#pragma once

#include "fissura/physics/swarm/swarm_tables.hpp"

// Growth within one row of service, as a function of x = K/Kc. Distances are in grain sizes, and
// `boundless` once the grain breaks.

namespace fissura::swarm {

/// A toughness that equals K breaks, and one that equals K/μ arrests, however they were rounded.
inline constexpr double tie_margin = 1e-15;
FISSURA_INLINE bool breaks(double ratio) { return ratio >= 1 - tie_margin; }
FISSURA_INLINE bool arrests(const GrowthTables& growth, double ratio) {
  return ratio <= growth.threshold * (1 + tie_margin);
}

/// `ln((x - μ)/(1 - x))`, held finite.
FISSURA_INLINE double subcritical_odds(const GrowthTables& growth, double ratio) {
  constexpr double nearest = 1e-30;
  return log_of(larger(ratio - growth.threshold, nearest) / larger(1 - ratio, nearest));
}

/// The function of x in which the logarithm of the speed is straight, or straight in pieces.
FISSURA_INLINE double drive(const GrowthTables& growth, double ratio) {
  switch (growth.law) {
  case SpeedLaw::evans_wiederhorn:
    return subcritical_odds(growth, ratio);
  case SpeedLaw::power:
    return log_of(ratio);
  case SpeedLaw::table:
    break;
  }
  return ratio;
}

/// It is held within 1e±260, so that the slowest grain is still crossed at endurance.
FISSURA_INLINE double log_speed_at(const GrowthTables& growth, double own_drive) {
  constexpr double widest = 600;
  if (growth.law == SpeedLaw::table) {
    return curve_at(growth.log_speeds, own_drive);
  }
  return within(growth.log_velocity + growth.exponent * own_drive, -widest, widest);
}

FISSURA_INLINE double log_speed(const GrowthTables& growth, double ratio) {
  return log_speed_at(growth, drive(growth, ratio));
}

FISSURA_INLINE double level_distance(const GrowthTables& growth, double ratio, double time) {
  if (breaks(ratio)) {
    return boundless;
  }
  if (arrests(growth, ratio)) {
    return 0;
  }
  return smaller(exp_of(log_speed(growth, ratio)) * time, boundless);
}

/// Where ln(speed) changes by less than this, a difference of integrals would lose its digits. It
/// is then taken to be linear in time.
inline constexpr double nearly_level = 1e-3;

/// While x goes evenly from one value to another: `(V(x1) - V(x0))/(dx/dt)`.
FISSURA_CALLED double ramp_distance(const GrowthTables& growth, double from, double to,
                                    double time) {
  const double low = smaller(from, to);
  const double high = larger(from, to);
  if (breaks(high) || arrests(growth, high)) {
    return breaks(high) ? boundless : 0;
  }
  const double fastest = log_speed(growth, high);
  const double change = log_speed(growth, larger(low, growth.threshold)) - fastest;
  if (change > -nearly_level) {
    const double growing = low < growth.threshold ? (high - growth.threshold) / (high - low) : 1;
    return smaller(growing * time * exp_of(fastest) * mean_growth(change), boundless);
  }
  const double high_odds = subcritical_odds(growth, high);
  if (high_odds > growth.log_integrals[growth.log_integrals.size - 1].start) {
    return boundless; // The curve ends where the speed is too great to matter.
  }
  const double top = curve_at(growth.log_integrals, high_odds);
  const double fall = curve_at(growth.log_integrals, subcritical_odds(growth, low)) - top;
  return within(exp_of(top) * -fall * mean_growth(fall) * time / (high - low), 0, boundless);
}

/// The x at which the integral of the speed has this logarithm.
FISSURA_INLINE double ratio_of_integral(const GrowthTables& growth, double log_integral) {
  const Table<Piece>& pieces = growth.log_integrals;
  const std::int32_t place =
      last_where(pieces.size - 1, [&](std::int32_t at) { return pieces[at].c0 <= log_integral; });
  const Piece& piece = pieces[place];
  const double width = pieces[place + 1].start - piece.start;
  const double rise = larger(pieces[place + 1].c0 - piece.c0, 1 / boundless);
  // The cubic is nearly straight, so Newton's method needs few steps from the chord.
  constexpr int newton_steps = 4;
  double x = within((log_integral - piece.c0) / rise, 0, 1) * width;
  for (int step = 0; step < newton_steps; ++step) {
    const double slope = piece.c1 + x * (2 * piece.c2 + 3 * x * piece.c3);
    if (slope > 0) {
      x = within(x - (piece.after(x) - log_integral) / slope, 0, width);
    }
  }
  return growth.threshold + (1 - growth.threshold) / (1 + exp_of(-(piece.start + x)));
}

/// The time to grow `distance`, or for x to reach 1, when it changes by `rate` each second. The
/// caller knows that one of them happens within the row.
FISSURA_CALLED double ramp_time(const GrowthTables& growth, double distance, double from,
                                double rate) {
  if (breaks(from)) {
    return 0;
  }
  const double until_broken = rate > 0 ? (1 - from) / rate : boundless;
  if (!arrests(growth, from)) {
    const double speed = log_speed(growth, from);
    const double if_level = smaller(distance * exp_of(-speed), boundless);
    const double reached = from + rate * if_level;
    if (reached > growth.threshold && reached < 1) {
      const double change = log_speed(growth, reached) - speed;
      if (size_of(change) < nearly_level) {
        return if_level * mean_log(change);
      }
    }
  }
  const double before = exp_of(curve_at(growth.log_integrals, subcritical_odds(growth, from)));
  const double after = within(before + distance * rate, 1 / boundless, boundless);
  const Piece& last = growth.log_integrals[growth.log_integrals.size - 1];
  if (log_of(after) >= last.c0) {
    return until_broken;
  }
  return within((ratio_of_integral(growth, log_of(after)) - from) / rate, 0, until_broken);
}

} // namespace fissura::swarm
