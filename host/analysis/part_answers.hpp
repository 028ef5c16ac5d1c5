#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "fissura/analysis/estimate.hpp"
#include "fissura/model/scenario.hpp"

namespace fissura {

/// The failure probability and the life of a part, or of those that pass a proof test, to a wanted
/// precision and at little cost. It is meant to be made many times, from within `parallel_for`.
class PartAnswers {
public:
  /// The scenario must outlive it. `passed` is the end of the test. `precision` is the half-width
  /// of an interval that is narrow enough, as a share of its value.
  PartAnswers(const Scenario& scenario, double risk, std::optional<double> passed, double precision,
              std::uint64_t seed);
  ~PartAnswers();

  /// It is 0 up to the end of the test. The value is NaN only if nothing better is known than
  /// limits that are more than a factor of 3 apart.
  Estimate failure(double time);
  /// When that reaches the risk: 0 if it starts there, and infinite if it never does. It always has
  /// a value, which is the best guess; the interval says how good that is.
  Estimate life();

private:
  class Work;
  std::unique_ptr<Work> work_;
};

} // namespace fissura
