#pragma once

#include <functional>

#include "fissura/job/points.hpp"
#include "run_job.hpp"

namespace fissura {

/// Reads and checks the scenario of every point, a few at a time on all threads, and passes the run
/// that each is to have to `visit`, in order. Its seed is the scenario's plus the point's number,
/// unless the points give it. What the readers have to tell goes to the log of the settings.
void for_each_point_run(const Settings& settings, const Points& points, const RunRequest& request,
                        const std::function<void(std::size_t point, const RunRecord&)>& visit);

} // namespace fissura
