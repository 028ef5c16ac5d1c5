#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "fissura/model/scenario.hpp"

namespace fissura {

/// How one archived probability differs between leaping and timing every grain.
struct CoupledGap {
  std::string name;
  double probability = 0;
  double gap = 0;
  double error = 0; ///< The standard error of the gap.
};

struct CoupledLeaps {
  double share = 0;   ///< ε
  double changed = 0; ///< The share of realisations in which any of the counts differs.
  /// The mean, and mean square, of the relative error in the time at which the crack ends. A fall
  /// in load magnifies these without changing any law, so they stay 0 under steps.
  double clock_error = 0;
  double square_clock_error = 0;
  std::vector<CoupledGap> gaps;
};

/// Follows the first crack through the same grains several times: once timing them all, and once by
/// the `leap` sampler's own tables for each multiple of its ε. The history must have no cycles.
std::vector<CoupledLeaps> couple_leaps(const Scenario& scenario,
                                       const std::vector<double>& multiples, std::uint64_t count);

} // namespace fissura
