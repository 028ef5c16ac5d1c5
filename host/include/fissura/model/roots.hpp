#pragma once

#include <functional>

namespace fissura {

/// Where a function crosses zero, between two points at which its signs differ, to `bits` bits.
double find_root(const std::function<double(double)>& function, double low, double high,
                 int bits = 48);

} // namespace fissura
