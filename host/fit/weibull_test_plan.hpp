#pragma once

#include <vector>

#include "fissura/base/random_stream.hpp"
#include "weibull_brackets.hpp"

namespace fissura {

/// How a series was tested, as far as its results show, so that the tests can be simulated.
///
/// If every survivor stopped at a measured failure, as many stop at the failure of the same rank.
/// Otherwise each survivor stops where it did, and a specimen that broke takes the stop of one that
/// outlasted it, by Efron's redistribution to the right. The value below which a failure is found
/// only afterwards is drawn in the same way, to the left. Inspections are shared if no brackets
/// overlap, and are otherwise each specimen's own, repeated at the same ratio.
class WeibullTestPlan {
public:
  /// `seen` is as from `joined_brackets`. The law is that of these specimens.
  WeibullTestPlan(const std::vector<Bracket>& seen, double modulus, double log_scale);

  [[nodiscard]] std::vector<Bracket> repeat(RandomStream& random) const;

private:
  /// Specimens in rising order of the value that they are known to exceed, or its mirror image.
  struct Ladder {
    std::vector<Bracket> rungs;
    std::vector<double> counts_below; ///< One more than there are rungs.

    explicit Ladder(std::vector<Bracket> brackets = {});
    /// Where this specimen was, or would have been, stopped.
    [[nodiscard]] double stop_of(Bracket specimen, RandomStream& random) const;
  };

  [[nodiscard]] std::vector<Bracket> stopped_by_rank(RandomStream& random) const;
  [[nodiscard]] std::vector<Bracket> stopped_by_value(RandomStream& random) const;
  /// What would be written down of a specimen that broke at this risk.
  [[nodiscard]] Bracket recorded(double risk, const Bracket& specimen, double stop,
                                 RandomStream& random) const;
  [[nodiscard]] double risk_at(double log) const { return std::exp(modulus_ * (log - log_scale_)); }

  double modulus_, log_scale_;
  std::vector<Bracket> failures_; ///< One for each specimen.
  std::vector<Bracket> located_;  ///< Those of them that have a lower end.
  std::vector<Bracket> survivors_;
  std::vector<double> stopped_with_; ///< By failure; empty unless that accounts for all survivors.
  std::vector<Bracket> shared_inspections_;
  Ladder upwards_, downwards_;
  bool all_measured_ = true;
};

} // namespace fissura
