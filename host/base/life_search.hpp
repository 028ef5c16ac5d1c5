#pragma once

#include <functional>

namespace fissura {

struct LifeSearch {
  double from;      ///< Above 0.
  double growth;    ///< The first stride, as a ratio of times.
  double tolerance; ///< Of the life, relative.
  double latest;
};

/// When a probability that never falls reaches the risk: `from` if it has by then, and `latest` if
/// it has not even by that.
///
/// A life may be any number of decades away, so strides that are squared each time bracket it. Then
/// the root is found in the logarithms of both, where such curves are nearly straight.
double search_for_life(const std::function<double(double)>& probability_by, double risk,
                       const LifeSearch& search);

} // namespace fissura
