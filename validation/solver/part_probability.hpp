#pragma once

#include <span>

#include "fissura/base/statistics.hpp"
#include "fissura/model/scenario.hpp"

// From the cracks to the part, for samples and solutions alike. Cracks are independent, and each
// exists with its initiation probability q, so the part fails with 1 - Π (1 - q P). A proof test
// that breaks a share L of the cracks of one kind leaves them in a share q (1 - L)/(1 - q L) of the
// parts that pass, which then stands for q. A Poisson count of mean N has exp(-N P) in place of
// 1 - q P, and N (1 - L) of its flaws are left.

namespace fissura {

/// From the chance of failing after a test, among all cracks, to that among those which it left.
/// It is NaN if the test left none.
double among_survivors(double later, double lost);
/// The same for limits. If the test may have left none, the upper one is 1.
Interval among_survivors(const Interval& later, const Interval& lost);

/// The failure probability of a part that has passed a test. By crack, and given that it exists,
/// `lost` is its chance of failing in the test, 0 if there is none, and `later` that of failing
/// afterwards if it did not.
double part_probability(const Scenario& scenario, std::span<const double> lost,
                        std::span<const double> later);
/// The same for limits. It rises with `later` and falls with `lost`.
Interval part_probability(const Scenario& scenario, std::span<const Interval> lost,
                          std::span<const Interval> later);

} // namespace fissura
