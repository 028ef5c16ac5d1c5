#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "fissura/base/statistics.hpp"
#include "fissura/model/scenario.hpp"
#include "fissura/run/devices.hpp"

// A laboratory test of a scenario's part, in place of its service. Added loads keep a factor of 1.

namespace fissura {

enum class Loading : std::uint8_t {
  inert, ///< The main load rises with no slow growth. The result is its factor at failure.
  ramp,  ///< The same at a rate, from 0.
  hold,  ///< It is held at a factor. The result is the time of failure.
};

struct SimulatedTest {
  Loading loading = Loading::inert;
  double load = 0;         ///< The factor's rise in a second, or the factor that is held.
  double guess = 0;        ///< At the result, which saves time; 0 for none.
  double tolerance = 1e-3; ///< On Weibull paper.
  std::uint64_t realisations = 100000; ///< If it has to be sampled.
  DeviceChoice devices{"cpu"};
};

struct TestOutcome {
  /// 0 for a share that fails before the test begins, and infinite for one that has not by
  /// `ceiling`.
  std::vector<Estimate> quantiles;
  bool is_sampled = false;
  double ceiling = 0;
};

/// The results by which the shares `levels` of the parts have failed. They are solved, or sampled
/// where the solver has only bounds or leaves them wide.
TestOutcome simulate_test(Scenario scenario, const SimulatedTest& test,
                          std::span<const double> levels);

Estimate median_result(const Scenario& scenario, const SimulatedTest& test);

/// Turns a factor into a stress or a K, given the load that it multiplies.
inline Estimate times_factor(const Estimate& estimate, double factor) {
  return {estimate.value * factor,
          {estimate.interval.low * factor, estimate.interval.high * factor}};
}

} // namespace fissura
