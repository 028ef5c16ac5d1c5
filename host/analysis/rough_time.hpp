#pragma once

#include <functional>

#include "fissura/base/statistics.hpp"

namespace fissura {

/// When a rough chance that rises with time comes within a factor of `leeway` of `wanted`, between
/// two limits. Both ends of the result are then that time; where the chance jumps past it, they are
/// just either side of the jump. The search is in the logarithm of the time since `start`, begins
/// at `guess`, and asks for few chances, since each is costly.
Interval rough_time(const std::function<double(double)>& chance_by, double wanted, double leeway,
                    double start, const Interval& limits, double guess);

/// The least time after `start` that is told apart from it.
double shortest_wait(double start);

} // namespace fissura
