#include "repeated_cycle.hpp"

namespace fissura {
namespace {

/// A run that does damage, in terms of `u = ln rank`, which it raises by `ln(1 + e^(c - k u))/k`.
struct DamageOfRun {
  double power;     ///< k
  double logarithm; ///< c
};

/// What one cycle adds to u, and the mean and the deviation of k, weighted by what each run adds.
struct RiseInCycle {
  double rise = 0, power = 0, deviation = 0;
};

RiseInCycle rise_in_cycle(const std::vector<DamageOfRun>& runs, double log_rank) {
  const double origin = runs[0].power; // So that equal powers have no deviation at all.
  double rise = 0;
  double offsets = 0;
  double squares = 0;
  for (const auto& [power, logarithm] : runs) {
    const double own = std::log1p(std::exp(logarithm - power * (log_rank + rise))) / power;
    rise += own;
    offsets += own * (power - origin);
    squares += own * (power - origin) * (power - origin);
  }
  if (rise == 0) {
    return {};
  }
  const double offset = offsets / rise;
  return {rise, origin + offset, std::sqrt(std::max(squares / rise - offset * offset, 0.0))};
}

/// For cycles whose peaks the flaw is known to pass.
double rise_in_cycles(const std::vector<DamageOfRun>& runs, double log_rank, double cycles) {
  // Over a rise x the rate errs by (x deviation)²/2. And no run may gain on another by more than a
  // factor of e, lest one that counted for nothing come to govern.
  constexpr double most_deviation = 0.02;
  const auto [least, most] = std::ranges::minmax(runs, {}, &DamageOfRun::power);
  double rise = 0;
  while (cycles > 0) {
    const RiseInCycle one = rise_in_cycle(runs, log_rank + rise);
    if (one.rise == 0) {
      break;
    }
    const double spread = std::max(one.deviation / most_deviation, most.power - least.power);
    const double gain = std::expm1(one.power * one.rise); // Of rank^k, relative.
    const double allowed = spread > 0 ? std::expm1(one.power / spread) / gain : cycles;
    const double stride = std::clamp(std::floor(allowed), 1.0, cycles);
    rise += std::log1p(stride * gain) / one.power;
    cycles -= stride;
  }
  return rise;
}

} // namespace

double rank_before_cycles(std::span<const RunOfLaw> runs, double reference, double rank,
                          double cycles) {
  // The rank only rises on the way back, so a flaw that passes the peaks of the last cycle passes
  // those of all before it.
  std::vector<DamageOfRun> damages;
  for (const auto& [law, effect] : runs) {
    const double exponent = law->growth.exponent - 2;
    const double unit = law->scale / reference;
    const double afterwards = std::pow(unit * std::pow(rank, 1 / law->modulus), exponent);
    const double needed = std::max(effect.peak, afterwards + effect.damage);
    rank = std::pow(std::pow(needed, 1 / exponent) / unit, law->modulus);
    if (effect.damage > 0) {
      damages.push_back(
          {exponent / law->modulus, std::log(effect.damage) - exponent * std::log(unit)});
    }
  }
  if (damages.empty() || !std::isnormal(rank)) {
    return rank;
  }
  return rank * std::exp(rise_in_cycles(damages, std::log(rank), cycles - 1));
}

} // namespace fissura
