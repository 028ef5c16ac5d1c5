#pragma once

#include "fissura/validation/validate.hpp"

namespace fissura {

/// What formulas are measured against at one time.
struct Yardstick {
  Reach reach; ///< `exact`, or the shares of the samples with no error.
  bool is_sampled = false;
  double band = 0; ///< For samples, the 95 % error of their whole curve.
  Interval failure{};

  static Yardstick solved(const Reach& exact);
  /// `counts` are those at or beyond each edge.
  static Yardstick sampled(const Counts& counts);
  /// Samples where `exact` is no more than bounds, or is wider than they are.
  static Yardstick better_of(const Reach& exact, const Counts& counts);

  /// Signed. It is 0 within the error of `exact`, and where the value is NaN.
  [[nodiscard]] double gap(double value, std::size_t edge) const;
  /// The edge at which that is largest.
  [[nodiscard]] std::size_t worst_edge(std::span<const double> formula) const;
};

/// Whether a formula has a value at any edge. It gives NaN where it does not apply.
bool applies(std::span<const double> formula);

/// A formula's failure probability over any that lies within `truth`.
Interval ratio_within(double formula, const Interval& truth);

/// Whether a formula's failure probability is no less than the true one. A sampled interval that
/// holds it leaves that open. One of a solution does not, as the formula is then right within that.
std::optional<bool> errs_safely(double formula, const Interval& truth, bool is_sampled);

/// Each of the solution's formulas, for each crack and time at which it applies.
std::vector<ApproximationError> measure_formulas(const Solution& solution, const Tally& tally);

/// Adds their histograms of arrest and failure times, at `compared_times` or at a table's own.
void measure_time_histograms(Validation& validation, const Tally& tally,
                             const std::vector<Formula>& formulas);

} // namespace fissura
