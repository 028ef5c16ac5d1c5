#pragma once

#include <string>

#include "fissura/fit/growth_fit.hpp"

namespace fissura {

/// To the four digits that a fit may support.
std::string fitted_stress_in_words(double stress);
/// With their units.
std::string load_in_words(FatigueTest test, double load);
std::string result_in_words(FatigueTest test, double result);
/// "speeds", "strengths" or "lives".
std::string results_named(FatigueTest test);

} // namespace fissura
