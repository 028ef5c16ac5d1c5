#pragma once

#include "chain_pass.hpp"

namespace fissura {

/// How far the atoms of a law may put the chance of failing after the proof test out, if the chain
/// gives `after` for that and `lost` for the test itself. It is an estimate.
double error_from_lumps(const Chain& chain, double after, double lost);

} // namespace fissura
