#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace fissura {

/// A share of a grain as its toughness crosses a narrow range, at places from -1 to 1. It falls,
/// and its logarithm is the parabola through its values at the ends and the middle. If one of those
/// is 0 or infinite, it is the middle one throughout.
class ShareCurve {
public:
  using Values = std::array<double, 3>;

  ShareCurve() = default;
  explicit ShareCurve(const Values& values)
      : first_(values[0]), middle_(values[1]), last_(values[2]) {
    if (first_ == last_) {
      return;
    }
    if (!(last_ > 0 && middle_ > 0 && std::isfinite(first_ / last_))) {
      is_broken_ = true;
      first_ = last_ = middle_;
      return;
    }
    const double before = std::log(first_ / middle_);
    const double after = std::log(last_ / middle_);
    slope_ = (after - before) / 2;
    bend_ = (after + before) / 2;
  }

  [[nodiscard]] ShareCurve times(double factor) const {
    ShareCurve scaled = *this;
    scaled.first_ *= factor;
    scaled.middle_ *= factor;
    scaled.last_ *= factor;
    return scaled;
  }

  [[nodiscard]] double first() const { return first_; }
  [[nodiscard]] double last() const { return last_; }
  [[nodiscard]] double at(double place) const {
    return slope_ == 0 ? middle_ : middle_ * std::exp(place * (slope_ + place * bend_));
  }
  /// Of its logarithm.
  [[nodiscard]] double slope_at(double place) const { return slope_ + 2 * place * bend_; }

  /// How far it is from what a parabola and Gauss's rule can follow. A jump shows as a bend of half
  /// its size, and a fall by a factor of e over the range counts as a bend of 1/200.
  [[nodiscard]] double roughness() const {
    constexpr double roughest = 1e3;
    constexpr double bend_per_squared_slope = 0.02;
    if (is_broken_) {
      return roughest;
    }
    return std::min(std::max(std::abs(bend_), bend_per_squared_slope * slope_ * slope_), roughest);
  }

private:
  double first_ = 0, middle_ = 0, last_ = 0;
  double slope_ = 0, bend_ = 0;
  bool is_broken_ = false;
};

/// The place beyond which two shares add up to less than the whole grain; -1 or 1 if they do so
/// everywhere or nowhere. Newton's method on the logarithm is kept within a bracket.
inline double place_of_whole(const ShareCurve& one, const ShareCurve& other) {
  const double first = one.first() + other.first();
  const double last = one.last() + other.last();
  if (last >= 1 || first <= 1) {
    return last >= 1 ? 1 : -1;
  }
  constexpr int most_steps = 60;
  constexpr double last_step = 1e-8; // The next would be about its square.
  double low = -1;
  double high = 1;
  double place = std::log(first * last) / std::log(first / last);
  for (int step = 0; step < most_steps; ++step) {
    const double one_share = one.at(place);
    const double other_share = other.at(place);
    const double sum = one_share + other_share;
    (sum > 1 ? low : high) = place;
    const double slope = one_share * one.slope_at(place) + other_share * other.slope_at(place);
    const double next = place - std::log(sum) * sum / slope;
    if (std::abs(next - place) < last_step) {
      return std::clamp(next, low, high);
    }
    place = next > low && next < high ? next : (low + high) / 2;
  }
  return place;
}

} // namespace fissura
