#pragma once

#include <vector>

#include "fissura/model/load_history.hpp"

namespace fissura {

/// By grain, the chance that it could be crossed within `time` if the tip stood in it from the
/// start. A crack fails by then only if every grain could. The limit on toughness is a shade
/// generous, so that it holds in the kernels' precision too.
std::vector<Tails> crossable_chances(const Material& material, const Crack& crack,
                                     const LoadHistory& history, double time);

/// By edge, the chance that the crack starts there and that all the grains ahead of it could be
/// crossed. Their sum is the weight of a realisation that is drawn given this.
std::vector<double> crossable_starts(const Grains& grains, std::span<const Tails> chances);

} // namespace fissura
