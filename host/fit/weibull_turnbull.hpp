#pragma once

#include <vector>

#include "weibull_brackets.hpp"

namespace fissura {

/// A stretch of ln(strength) that takes a share of the specimens. Where in it they lie is unknown.
struct TurnbullStep {
  double low, high;
  double share;
  bool is_bracket = false; ///< Whether some specimen has just these ends.
};

/// Turnbull's estimate of a law from brackets, which assumes no form for it. The steps rise.
std::vector<TurnbullStep> turnbull_steps(const std::vector<Bracket>& brackets);

} // namespace fissura
