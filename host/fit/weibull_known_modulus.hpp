#pragma once

#include <vector>

#include "weibull_brackets.hpp"

// What can be said when too few specimens broke to give a modulus.

namespace fissura {

/// For an assumed modulus. With no failure it has no value, and only a lower bound.
Estimate scale_at_known_modulus(const BracketSeries& series, double modulus, double confidence);

/// For the lowest, the middle and the highest of the values, which are in rising order and were all
/// survived.
std::vector<SurvivedLevel> survived_levels(const std::vector<Measurement>& survivors,
                                           double confidence);

} // namespace fissura
