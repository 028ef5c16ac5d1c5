#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "fissura/base/statistics.hpp"

// How a calibration by ranks would scatter if its model were right. The tests' probabilities are
// then sorted uniform numbers. Near the best fit their gaps from the ranks' are linear in the
// parameters, so each simulated set of tests is fitted by one projection, with no field to sum.

namespace fissura {

/// A series at the best fit.
struct RankedSeries {
  std::size_t temperature = 0;
  std::size_t tests = 0;
  /// For each parameter that is fitted besides the scales, and each test in rising order: the
  /// derivative of ln(-ln(1 - P)).
  std::vector<std::vector<double>> slopes;
};

struct CalibrationScatter {
  /// The share of sets whose least error is as large; none if there are too few tests.
  std::optional<double> p_value;
  /// Of the fitted value less the true one, for the first of those parameters.
  Interval first_error;
  /// The same by temperature for m ln(scale), with all else known.
  std::vector<Interval> scale_errors;
};

CalibrationScatter calibration_scatter(const std::vector<RankedSeries>& series,
                                       std::size_t temperatures, double error, std::uint64_t seed);

} // namespace fissura
