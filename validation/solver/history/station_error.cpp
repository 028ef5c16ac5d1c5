#include "station_error.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {
namespace {

/// Of ln(value). It is 0 if either has missed the event.
double log_change(double from, double to) { return from > 0 && to > 0 ? std::log(to / from) : 0; }

/// Among the values that the solver undertakes to follow. Errors add up grain by grain, as the
/// logarithm of a value does, so far into a tail a change counts for less.
double largest_change(const std::vector<double>& from, const std::vector<double>& to) {
  constexpr double least_followed = 1e-30;
  constexpr double e_folds_at_full_weight = 4;
  double largest = 0;
  for (std::size_t index = 0; index < to.size(); ++index) {
    if (to[index] > least_followed) {
      const double depth = std::max(-std::log(to[index]) / e_folds_at_full_weight, 1.0);
      largest = std::max(largest, std::abs(log_change(from[index], to[index])) / depth);
    }
  }
  return largest;
}

} // namespace

// The limits are chosen, not derived.
StationError::StationError(const CoarsestGrid& coarsest_at, double small_change)
    : trials_{{1, coarsest_at(1)}} {
  constexpr int highest_density = 27;
  for (int density = growth; density <= highest_density; density *= growth) {
    std::vector<double> values = coarsest_at(density);
    if (values.empty()) {
      has_every_station_ = true;
      break;
    }
    const double change = largest_change(trials_.back().values, values);
    trials_.push_back({density, std::move(values)});
    if (change < small_change) {
      break;
    }
  }
  constexpr double largest_correction = 0.03;
  while (largest_change(coarsest(), trials_.back().values) > largest_correction) {
    ++chosen_;
  }
}

std::vector<Extrapolated> StationError::corrected(std::vector<Extrapolated> limits) const {
  // If the error falls with the square of the stations' spacing, an eighth of the last change is
  // left. More is claimed, since they do not lie evenly.
  constexpr double share_left = 0.4;
  // A correction is itself as wrong as the grid that it comes from, and a little more.
  constexpr double least_doubt = 0.03;
  constexpr double largest_error = 50; // Of ln(value), to keep it finite.
  const std::vector<double>& densest = trials_.back().values;
  const std::vector<double>& before =
      has_every_station_ ? densest : trials_[trials_.size() - 2].values;
  double last_change = 0; // It may pass through 0 along the path, so it is the largest so far.
  for (std::size_t index = 0; index < limits.size(); ++index) {
    Extrapolated& limit = limits[index];
    last_change = std::max(last_change, std::abs(log_change(before[index], densest[index])));
    const double correction = log_change(coarsest()[index], densest[index]);
    const double doubt =
        least_doubt + std::abs(log_change(coarsest()[index], limit.value)) + std::abs(correction);
    const double error = (share_left + last_change) * last_change + doubt * std::abs(correction);
    limit.error += limit.value * std::expm1(std::min(error, largest_error));
    limit = {std::exp(correction) * limit.value, std::exp(correction) * limit.error};
  }
  return limits;
}

} // namespace fissura
