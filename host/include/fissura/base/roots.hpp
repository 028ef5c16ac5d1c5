#pragma once

#include <functional>

namespace fissura {

/// Where a function crosses zero, between two points at which its signs differ, to `bits` bits.
double find_root(const std::function<double(double)>& function, double low, double high,
                 int bits = 48);

/// The same between two points above 0 that may be many decades apart. The search is in the
/// logarithm, and ends when the root is known to a relative `tolerance`.
double find_positive_root(const std::function<double(double)>& function, double low, double high,
                          double tolerance);

} // namespace fissura
