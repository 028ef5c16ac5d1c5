#pragma once

#include <span>
#include <string>
#include <vector>

#include "fissura/model/scenario.hpp"

namespace fissura {

/// `Σ factor K`. It is not cut at 0.
inline double load_sum(const PerLoad& factors, const PerLoad& terms) {
  double sum = 0;
  for (std::size_t load = 0; load < limits::loads; ++load) {
    sum += factors[load] * terms[load];
  }
  return sum;
}

/// The factors on the loads of one crack at the two ends of a step. They are linear in between. A
/// load that the crack does not have has 0.
struct StepFactors {
  PerLoad from{}, to{};

  [[nodiscard]] bool is_level() const { return from == to; }
  /// After so much of the step, from 0 to 1.
  [[nodiscard]] PerLoad at(double share) const;

  bool operator==(const StepFactors&) const = default;
};

StepFactors factors_on(const Crack& crack, const ServiceStep& step);

/// The least and the greatest factor of each load over some moments. They bound K for any grain,
/// whatever the signs of its terms. With one load, the bounds are reached.
struct FactorRange {
  PerLoad low{infinity, infinity, infinity, infinity};
  PerLoad high{-infinity, -infinity, -infinity, -infinity};

  void include(const PerLoad& factors);
  void include(const StepFactors& step);
  [[nodiscard]] double highest(const PerLoad& terms) const;
  [[nodiscard]] double lowest(const PerLoad& terms) const;
  /// Every mix of the least and greatest factors, each once.
  [[nodiscard]] std::vector<PerLoad> corners() const;
};

/// The part of a step between two shares of it, with its ramps cut to match.
ServiceStep part_of_step(const ServiceStep& step, double from, double to);

/// The mixes of factors under which K can be at its highest or lowest: the ends of the steps, each
/// once. With one load there are at most two.
std::vector<PerLoad> extreme_factors(const Crack& crack, std::span<const ServiceStep> steps);

} // namespace fissura
