#pragma once

#include "fissura/analysis/summary.hpp"
#include "fissura/report/document.hpp"
#include "fissura/validation/statistics.hpp"

namespace fissura {

/// The summary must be that of the record, or of the solution.
Presentation present_summary(const RunRecord& record, const Summary& summary);
Presentation present_summary(const Solution& solution, const Summary& summary);

/// `summarise`, presented. The risk is the one that they remember unless one is given, and failing
/// that the usual one.
Presentation present(const RunRecord& record, std::optional<double> risk = {});
Presentation present(const Solution& solution, std::optional<double> risk = {});

std::string format_interval(const Interval& interval);

} // namespace fissura
