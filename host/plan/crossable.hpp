#pragma once

#include <vector>

#include "fissura/model/load_history.hpp"

namespace fissura {

/// By grain, the chance that it could be crossed within `time` if the tip stood in it from the
/// start. A crack fails by then only if every grain could. The limit on toughness is a shade
/// generous, so that it holds in the kernels' precision too.
std::vector<Tails> crossable_chances(const Material& material, const Crack& crack,
                                     const LoadHistory& history, double time);

} // namespace fissura
