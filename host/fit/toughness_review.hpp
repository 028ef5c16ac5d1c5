#pragma once

#include <vector>

#include "fissura/fit/toughness_fit.hpp"
#include "indent_model.hpp"

namespace fissura {

/// Tests the model, whichever method fitted it. It is fitted again by likelihood with each of a few
/// departures, and each gain in likelihood is judged by Wilks's theorem. The least p-value is
/// corrected for their number (Šidák), and its departure names the warning. `best` is the
/// most likely fit.
FitReview review_toughness_fit(const IndentationCase& problem, const IndentModel& model,
                               const std::vector<double>& best);

} // namespace fissura
