#pragma once

#include <vector>

#include "indent_model.hpp"

namespace fissura {

/// A model, corrected for its best parameters.
struct FittedIndents {
  IndentModel model;
  std::vector<double> best;
};

/// Laws that show the doubt in `fitted`, which is by the case's method. Each takes the noise and
/// beta from the profiles of `likeliest`, and the rest from a bootstrap sample of the cracks at
/// each load. For least squares, every other one takes all but the noise from that method.
std::vector<IndentationLaw> resample_indents(const IndentationCase& problem,
                                             const FittedIndents& likeliest,
                                             const FittedIndents& fitted);

} // namespace fissura
