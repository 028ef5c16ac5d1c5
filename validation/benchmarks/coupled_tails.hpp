#pragma once

#include <cstdint>
#include <vector>

#include "coupled_leaps.hpp"

namespace fissura {

/// A rare event, and its gap between leaping and timing every grain at each multiple of ε.
using CoupledTail = std::vector<CoupledGap>;

/// Events of the first crack whose chance is near `chance`. Under each, the grains are drawn so
/// that it is common, with a weight that undoes that:
///
/// - The tip is far on at an observation time. Every grain on the way is drawn given that it can be
///   crossed by then.
/// - It is still near the start. One grain there is drawn given that it is very slow.
/// - The crack ends very soon. No grain is drawn that takes longer and yet can be crossed.
///
/// An event is left out if the crack has none of that kind so rare. The grains must be regular and
/// the load constant, and the crack must start at its first edge.
std::vector<CoupledTail> couple_tails(const Scenario& scenario, double chance,
                                      const std::vector<double>& multiples, std::uint64_t count);

} // namespace fissura
