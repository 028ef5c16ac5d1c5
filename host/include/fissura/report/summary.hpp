#pragma once

#include "fissura/analysis/summary.hpp"
#include "fissura/report/document.hpp"
#include "fissura/validation/statistics.hpp"

namespace fissura {

Presentation present(const RunRecord& record, double risk = usual_risk);
Presentation present(const Solution& solution, double risk = usual_risk);

std::string format_interval(const Interval& interval);

} // namespace fissura
