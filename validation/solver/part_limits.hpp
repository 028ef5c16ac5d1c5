#pragma once

#include <map>

#include "fissura/solver/solver.hpp"

namespace fissura {

/// Limits on the failure probability of the part, or of those that pass a proof test. It remembers
/// them, and so knows the narrowest limits on the life that they prove.
class PartLimits {
public:
  /// The scenario must outlive it. `passed` is the end of the test.
  PartLimits(const Scenario& scenario, double risk, std::optional<double> passed);

  [[nodiscard]] const Interval& life() const { return life_; }
  [[nodiscard]] double risk() const { return risk_; }

  /// From now on, failures after a proof test are worked out on finer grids.
  void take_more_care();
  Interval at(double time, bool rough);
  /// Closes in on when one end of the limits reaches the risk, from a time before it.
  double search(double Interval::*end, bool rough, double from, double growth, double tolerance);
  /// When the upper limit reaches the risk, to 2 %; 0 if it starts there and infinite if it never
  /// does.
  double quick_life();

private:
  /// After a proof test, among the cracks that it left.
  [[nodiscard]] Interval of_crack(std::size_t crack, double time, bool rough) const;

  const Scenario& scenario_;
  std::vector<CrackSolver> solvers_;
  double risk_, least_;
  Interval life_;
  std::optional<double> passed_;
  Effort effort_ = Effort::quick;
  std::vector<Interval> lost_; ///< By crack, in the proof test.
  std::map<std::pair<double, bool>, Interval> found_;
};

} // namespace fissura
