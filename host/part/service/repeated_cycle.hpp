#pragma once

#include <span>

#include "fissura/part/flaw_population.hpp"
#include "growth_effect.hpp"

namespace fissura {

/// A span of a cycle in which a flaw has one law.
struct RunOfLaw {
  const LocalLaw* law;
  GrowthEffect effect;
};

/// The rank `(strength/scale)^modulus` that a flaw needs before so many cycles, to have `rank` left
/// after them. The runs are those of one cycle, the last first, and `reference` is the stress of
/// which their effects are shares.
///
/// Damage adds in `rank^k`, where `k = (N - 2)/m`. If all runs have one k, any number of cycles is
/// therefore one stride, and exact. Otherwise a stride takes the mean k of the damage as it is at
/// its start, and is so short that the count of cycles is good to about 0.02 %.
double rank_before_cycles(std::span<const RunOfLaw> runs, double reference, double rank,
                          double cycles);

} // namespace fissura
