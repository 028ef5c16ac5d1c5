#pragma once

#include <string>
#include <vector>

#include "fissura/fit/growth_fit.hpp"
#include "fissura/report/chart.hpp"

// What the fits of a growth law and of a whole material both show.

namespace fissura {

/// The tests, with a curve through them.
Chart fatigue_chart(const FatigueCase& problem, const std::string& label,
                    const std::vector<FatiguePoint>& curve);
Chart fatigue_residual_chart(const FatigueCase& problem, const std::vector<double>& residuals);

} // namespace fissura
