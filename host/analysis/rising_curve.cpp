#include "rising_curve.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/base/progress.hpp"
#include "fissura/base/roots.hpp"

namespace fissura {
namespace {

double best_value(const Estimate& estimate) { return estimate.value; }
double lower_limit(const Estimate& estimate) { return estimate.interval.low; }
double upper_limit(const Estimate& estimate) { return estimate.interval.high; }

/// How far a probability is above a level, on Weibull paper. One that is next to nothing would
/// pull every interpolation to the other end, so the depth is limited.
double height_above(double probability, double level) {
  constexpr double deepest = -12;
  return std::max(weibull_height(probability) - weibull_height(level), deepest);
}

} // namespace

double weibull_height(double probability) {
  return std::log(-std::log1p(-std::clamp(probability, 1e-300, 1 - 1e-16)));
}

void RisingCurve::add(double quantity, const Estimate& probability) {
  points_[std::log(quantity)] = probability;
}

RisingCurve::Points::const_iterator RisingCurve::first_reaching(double level, Side side) const {
  return std::ranges::find_if(points_,
                              [&](const auto& point) { return side(point.second) >= level; });
}

double RisingCurve::crossing(double level, Side side) const {
  const auto above = first_reaching(level, side);
  if (above == points_.end()) {
    return HUGE_VAL;
  }
  if (above == points_.begin()) {
    return 0;
  }
  const auto below = std::prev(above);
  const double depth = -height_above(side(below->second), level);
  const double rise = depth + height_above(side(above->second), level);
  return std::exp(std::lerp(below->first, above->first, rise > 0 ? depth / rise : 1));
}

const Estimate& RisingCurve::at(double place, const Probability& probability) {
  if (!points_.contains(place)) {
    check_in();
    points_[place] = probability(std::exp(place));
  }
  return points_[place];
}

/// Strides outwards, twice as far each time, until there are points on both sides of the level.
bool RisingCurve::bracket(double level, Side side, const Probability& probability,
                          const Search& how) {
  const double lowest = std::log(how.range.low);
  const double highest = std::log(how.range.high);
  if (points_.empty()) {
    at(std::clamp(std::log(how.guess), lowest, highest), probability);
  }
  double stride = std::log(how.stride);
  while (first_reaching(level, side) == points_.begin() && points_.begin()->first > lowest) {
    at(std::max(points_.begin()->first - stride, lowest), probability);
    stride *= 2;
  }
  while (first_reaching(level, side) == points_.end() && points_.rbegin()->first < highest) {
    at(std::min(points_.rbegin()->first + stride, highest), probability);
    stride *= 2;
  }
  const auto above = first_reaching(level, side);
  return above != points_.begin() && above != points_.end();
}

// The limits of the probability are bracketed too, so that `quantile` can read its interval.
void RisingCurve::search(double level, const Probability& probability, const Search& how) {
  if (bracket(level, best_value, probability, how)) {
    const auto miss = [&](double place) { // A miss of 0 ends the search.
      const double height = height_above(at(place, probability).value, level);
      const auto above = first_reaching(level, best_value);
      const bool is_pinned =
          above == points_.begin() || above->first - std::prev(above)->first < how.tolerance / 10;
      return is_pinned || std::abs(height) < how.tolerance ? 0 : height;
    };
    const auto above = first_reaching(level, best_value);
    find_root(miss, std::prev(above)->first, above->first);
  }
  bracket(level, lower_limit, probability, how);
  bracket(level, upper_limit, probability, how);
}

Estimate RisingCurve::quantile(double level) const {
  const double value = crossing(level, best_value);
  Interval limits{crossing(level, upper_limit), crossing(level, lower_limit)};
  if (value > 0 && std::isfinite(value)) {
    // The interpolation errs by less than the way to the nearest point.
    double way = HUGE_VAL;
    for (const auto& [place, probability] : points_) {
      way = std::min(way, std::abs(place - std::log(value)));
    }
    limits = {std::min(limits.low, value) / std::exp(way),
              std::max(limits.high, value) * std::exp(way)};
  }
  return {value, limits};
}

} // namespace fissura
