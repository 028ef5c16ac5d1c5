#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "fissura/base/statistics.hpp"

namespace fissura {

/// Counts beside their probabilities, both cumulative: entry i covers cell i and all after it. The
/// first entry is the whole.
struct Comparison {
  std::span<const std::uint64_t> counts;
  std::span<const double> expected;
  std::span<const double> error; ///< Of each expected probability; empty for none.
};

struct Outcome {
  double statistic = 0;
  std::size_t size = 0; ///< Degrees of freedom, or the number of entries looked at.
  double p_value = 1;
  /// For a chi-square: the most that the errors of the probabilities could add to its mean.
  double bias = 0;
};

/// Pearson's test, neighbours being pooled until 30 counts are expected. Empty if that leaves one
/// cell, or if the errors of the probabilities are large enough to bias it.
std::optional<Outcome> chi_square_test(const Comparison& comparison);

/// The binomial tail of the entry furthest outside its error band, times the number of tails that
/// could have been. It is conservative, and sees a shift or a rare event that pooling would hide.
/// Its statistic is that entry's distance in standard deviations.
Outcome band_test(const Comparison& comparison);

} // namespace fissura
