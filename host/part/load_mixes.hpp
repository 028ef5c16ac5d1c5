#pragma once

#include "fissura/field/field.hpp"
#include "fissura/model/scenario.hpp"

// A mix is a factor for each load of a part: the main one, and then the added ones.

namespace fissura {

inline void add_stress(Tensor& sum, double factor, const Tensor& stress) {
  for (std::size_t part = 0; part < sum.size(); ++part) {
    sum[part] += factor * stress[part];
  }
}

/// `Σ f_j σ_j`.
inline Tensor tensor_sum(const PerLoad& mix, const std::array<Tensor, limits::loads>& stresses) {
  Tensor sum{};
  for (std::size_t load = 0; load < limits::loads; ++load) {
    add_stress(sum, mix[load], stresses[load]);
  }
  return sum;
}

/// This factor on the main load, and 1 on the added ones.
inline PerLoad with_main_factor(double factor) {
  PerLoad mix{};
  mix.fill(1);
  mix[0] = factor;
  return mix;
}

/// One load at a factor of 1, and no others. The main one is 0.
inline PerLoad load_alone(std::size_t load) {
  PerLoad mix{};
  mix.at(load) = 1;
  return mix;
}

} // namespace fissura
