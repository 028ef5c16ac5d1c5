#pragma once

#include "fissura/model/load_history.hpp"
#include "fissura/part/source_sums.hpp"

namespace fissura {

/// Follows a sample of the flaws through service steps whose loads add or reverse, and so do not
/// merely scale one field. Sets the result's service and its proof load, or a note on why there is
/// none. `requests` choose the step of each source, and `fast_risk` is that of fast fracture under
/// a factor on the main load.
void follow_mixed_service(SourceSums& sums, const std::vector<StepRequest>& requests,
                          LoadHistory history, const std::vector<double>& times,
                          const std::function<double(double)>& fast_risk, WeakestLink& result);

} // namespace fissura
