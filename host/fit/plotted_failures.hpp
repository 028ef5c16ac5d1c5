#pragma once

#include <vector>

#include "fissura/fit/weibull_fit.hpp"

namespace fissura {

/// Benard's estimate of the probability below the `rank`-th of `size` values, counted from 1.
inline double median_rank_probability(double rank, std::size_t size) {
  return (rank - 0.3) / (static_cast<double>(size) + 0.4);
}

/// A broken specimen on Weibull paper, where the height is ln(-ln(1 - P)).
struct PlottedFailure {
  double value;
  double height;
  double fitted_height;
};

/// Whether any specimen was only found broken.
bool has_brackets(const WeibullFit& fit);

/// If so, there is one for each step of Turnbull's estimate, and there may be none.
std::vector<PlottedFailure> plotted_failures(const WeibullFit& fit);
/// Censored specimens have no rank, and are put level with the failure before them.
std::vector<PlottedFailure> plotted_run_outs(const WeibullFit& fit);

} // namespace fissura
