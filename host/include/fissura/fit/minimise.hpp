#pragma once

#include <functional>
#include <vector>

namespace fissura {

using Objective = std::function<double(const std::vector<double>&)>;

struct SearchBox {
  std::vector<double> low, high;
  double first_step = 0.3;
  double tolerance = 1e-5; ///< On each parameter.
};

/// A local minimum, by NLopt's Nelder-Mead.
std::vector<double> minimise(const Objective& objective, std::vector<double> start,
                             const SearchBox& box);

} // namespace fissura
