#pragma once

#include <vector>

#include "fissura/model/toughness.hpp"
#include "fissura/physics/swarm/double_maths.hpp"

namespace fissura::swarm {

/// The curve spans these odds. The rarer grains beyond are taken to be like those at its ends.
inline constexpr double lowest_odds = -140;
inline constexpr double highest_odds = 54;

/// Toughness against its odds, ln(F/(1 - F)). An atom is a level piece. Each value is right for
/// odds within 1e-5 of those asked for, or a little more far out in a tail.
std::vector<Piece> toughness_curve(const ToughnessLaw& law);

/// The same curve with each atom spread down to the toughness before it.
std::vector<Piece> spread_atoms(std::vector<Piece> curve);

} // namespace fissura::swarm
