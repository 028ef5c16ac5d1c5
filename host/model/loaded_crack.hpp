#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "fissura/model/scenario.hpp"

namespace fissura {

/// A length, and which side of it is meant where something jumps there.
struct PathPoint {
  enum class Side : bool { before, after };

  double length = 0;
  Side side = Side::after;
};

/// The toughness there, as a multiple of the material's.
double toughness_scale_at(const Crack& crack, PathPoint point);

/// `Σ factor K / s` along a crack, in Pa m^0.5, s being its toughness scale: every law sees only
/// K/Kc, so raising the toughness is dividing K. Only here do paths, scales and factors meet. The
/// crack must outlive this.
class LoadedCrack {
public:
  /// With one factor on all its loads.
  explicit LoadedCrack(const Crack& crack, double factor = 1);
  LoadedCrack(const Crack& crack, const PerLoad& factors);

  /// Each load's part of the sum.
  [[nodiscard]] PerLoad terms(PathPoint point) const;
  [[nodiscard]] double at(PathPoint point) const;
  [[nodiscard]] double at(double length) const { return at(PathPoint{length}); }
  /// The sum itself, without s.
  [[nodiscard]] double true_k(PathPoint point) const {
    return at(point) * toughness_scale_at(crack_, point);
  }

  /// `from`, the lengths between at which the sum has a corner, a jump or a turn, and `to`. It is
  /// smooth and monotonic from each to the next. An end within rounding of a corner is moved to it.
  [[nodiscard]] std::vector<double> corners(double from, double to) const;
  /// Whether it is straight between those.
  [[nodiscard]] bool is_straight() const;

  /// The first point at which it is least. Of a jump at either end, only the inner side counts.
  [[nodiscard]] PathPoint least_point(double from, double to) const;
  [[nodiscard]] double smallest(double from, double to) const;
  [[nodiscard]] double largest(double from, double to) const;
  /// What a grain feels, before the cut at 0. With one load under a positive factor that is the
  /// least K anywhere in it (equation 6 of Charles et al., 2005).
  [[nodiscard]] double felt_in(double from, double to) const;
  /// The same, or 0 if the crack is pressed shut there.
  [[nodiscard]] double in_grain(double from, double to) const {
    return std::max(0.0, felt_in(from, to));
  }

private:
  [[nodiscard]] const KPath& path(std::size_t load) const;
  [[nodiscard]] bool is_one_path() const;
  [[nodiscard]] double indentation_weight() const;
  [[nodiscard]] std::optional<double> turn_between(double from, double to) const;

  const Crack& crack_;
  PerLoad factors_;
  PerLoad scales_{}; ///< Each factor times its load's own scale.
};

/// Of the mixes of factors in these steps, the one under which K peaks highest along the crack. Of
/// very many, it is chosen by K at some points only.
PerLoad harshest_factors(const Crack& crack, std::span<const ServiceStep> steps);

/// Where a grain feels all the loads: the point at which their sum is least with all factors 1.
inline PathPoint felt_point(const Crack& crack, double from, double to) {
  return LoadedCrack(crack).least_point(from, to);
}

} // namespace fissura
