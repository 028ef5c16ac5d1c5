#include "extrapolation.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {
namespace {

/// Of ln(value): from level 2 to 3, and from 3 to 4.
struct GridChanges {
  double first, last;

  /// `(2^-p - 3^-p)/(3^-p - 4^-p)`: 20/7 for p = 2, and 1.41 as p falls to 0, when the values never
  /// converge. It is NaN if they are all equal.
  [[nodiscard]] double ratio() const { return first / last; }
};

/// The change still to come if p is 2. From level 3 to 4 the error drops by 1/9 - 1/16 = 7/144,
/// and 1/16 = 9/144 is left.
double expected_rest(const GridChanges& changes) {
  constexpr double dropped = 7;
  constexpr double left = 9;
  return changes.last * left / dropped;
}

/// The change still to come for the p that the values show, which is `last/((4/3)^p - 1)`.
double observed_rest(const GridChanges& changes) {
  // A hyperbola in the ratio spares solving for p. It gives 9/7 at p = 2, to four digits, and is
  // 10 % high at p = 1 and 7 % low at p = 3.
  constexpr double numerator = 1.8;
  constexpr double pole = 1.457;
  constexpr double least_ratio = 1.5; // Clear of the pole; p is 0.18 there.
  if (changes.ratio() > least_ratio) {
    return changes.last * numerator / (changes.ratio() - pole);
  }
  // The values hardly converge, if at all. This is a guess; at the least ratio the truth is 19.
  constexpr double changes_to_come = 30;
  return changes_to_come * changes.last;
}

/// How far ln(value) may be from its extrapolation. Both margins are chosen, not derived.
double trend_misfit(const GridChanges& changes) {
  if (changes.ratio() > 0) { // The values move one way, so they show an order.
    constexpr double margin = 1.5;
    return margin * std::abs(observed_rest(changes) - expected_rest(changes));
  }
  // They turn back or stand still, and only the size of their changes says anything.
  constexpr double margin = 2;
  return margin * std::max(std::abs(changes.first), std::abs(changes.last));
}

} // namespace

Extrapolated extrapolate(double coarse, double middle, double fine, double doubt) {
  const auto [least, most] = std::minmax({coarse, middle, fine});
  if (least <= 0) { // A grid has missed the event, so there is no trend.
    constexpr double margin_without_trend = 4;
    return {fine, margin_without_trend * most};
  }
  // Where the misfit changes sign along the path, it understates the error of a few edges.
  constexpr double margin = 2;
  // A floor, for errors that the three grids share. With the margin, no result claims under 4e-5.
  constexpr double least_error = 2e-5;
  // Of ln(value). A trend is not followed past a factor of e, and an error is kept finite.
  constexpr double largest_rest = 1;
  constexpr double largest_error = 50;

  const GridChanges changes{std::log(middle / coarse), std::log(fine / middle)};
  const double doubted = doubt * (std::abs(changes.first) + std::abs(changes.last));
  const double error = margin * (trend_misfit(changes) + doubted + least_error);
  const double value =
      fine * std::exp(std::clamp(expected_rest(changes), -largest_rest, largest_rest));
  return {value, value * std::expm1(std::min(error, largest_error))};
}

} // namespace fissura
