#include "loaded_crack.hpp"

#include <cmath>

#include "fissura/base/roots.hpp"
#include "step_factors.hpp"

namespace fissura {
namespace {

using Side = PathPoint::Side;

double curve_at(const Curve& curve, PathPoint point) {
  if (point.side == Side::before) {
    const auto first = std::ranges::lower_bound(curve.x, point.length);
    if (first != curve.x.end() && *first == point.length) {
      return curve.y[static_cast<std::size_t>(first - curve.x.begin())];
    }
  }
  return curve.at(point.length);
}

double path_at(const KPath& path, PathPoint point) {
  const auto* curve = std::get_if<Curve>(&path);
  return curve != nullptr ? curve_at(*curve, point) : k_at(path, point.length);
}

void add_corners(const Curve& curve, double from, double to, std::vector<double>& points) {
  points.insert(points.end(), std::ranges::lower_bound(curve.x, from),
                std::ranges::upper_bound(curve.x, to));
}

PerLoad negated(PerLoad factors) {
  for (double& factor : factors) {
    factor = -factor;
  }
  return factors;
}

} // namespace

double toughness_scale_at(const Crack& crack, PathPoint point) {
  return crack.toughness_scale ? curve_at(*crack.toughness_scale, point) : 1;
}

LoadedCrack::LoadedCrack(const Crack& crack, double factor)
    : LoadedCrack(crack, PerLoad{factor, factor, factor, factor}) {}

LoadedCrack::LoadedCrack(const Crack& crack, const PerLoad& factors)
    : crack_(crack), factors_(factors), scales_{factors[0] * crack.scale} {
  for (std::size_t added = 0; added < crack.loads.size(); ++added) {
    scales_.at(added + 1) = factors.at(added + 1) * crack.loads[added].scale;
  }
}

const KPath& LoadedCrack::path(std::size_t load) const {
  return load == 0 ? crack_.path : crack_.loads[load - 1].path;
}

bool LoadedCrack::is_one_path() const { return crack_.loads.empty() && !crack_.toughness_scale; }

PerLoad LoadedCrack::terms(PathPoint point) const {
  const double toughness_scale = toughness_scale_at(crack_, point);
  PerLoad terms{};
  for (std::size_t load = 0; load < crack_.load_count(); ++load) {
    terms[load] = scales_[load] * path_at(path(load), point) / toughness_scale;
  }
  return terms;
}

double LoadedCrack::at(PathPoint point) const {
  const PerLoad own = terms(point);
  double sum = own[0];
  for (std::size_t load = 1; load < crack_.load_count(); ++load) {
    sum += own[load];
  }
  return sum;
}

/// The indentations among the loads add up to this over x^1.5.
double LoadedCrack::indentation_weight() const {
  double weight = 0;
  for (std::size_t load = 0; load < crack_.load_count(); ++load) {
    if (const auto* indent = std::get_if<Indentation>(&path(load))) {
      weight += scales_[load] * indent->constant * indent->load;
    }
  }
  return weight;
}

bool LoadedCrack::is_straight() const {
  for (std::size_t load = 0; load < crack_.load_count(); ++load) {
    if (std::holds_alternative<Indentation>(path(load))) {
      return false;
    }
  }
  return !crack_.toughness_scale;
}

/// Between corners the sum is N/s, where s is straight and N is a straight line plus `w/x^1.5`. Its
/// slope has the sign of `N' s - N s'`, whose own slope `N'' s` has that of w. So it turns at most
/// once, and only if there is an indentation.
std::optional<double> LoadedCrack::turn_between(double from, double to) const {
  constexpr double power = 1.5;
  const double weight = indentation_weight();
  if (weight == 0 || is_one_path()) {
    return std::nullopt;
  }
  const auto curved = [&](double x) { return weight / std::pow(x, power); };
  const PathPoint first{from, Side::after};
  const PathPoint last{to, Side::before};
  const double line = true_k(first) - curved(from);
  const double line_slope = (true_k(last) - curved(to) - line) / (to - from);
  const double scale = toughness_scale_at(crack_, first);
  const double scale_slope = (toughness_scale_at(crack_, last) - scale) / (to - from);
  const auto rise = [&](double x) {
    return (line_slope - power * curved(x) / x) * (scale + scale_slope * (x - from)) -
           (line + line_slope * (x - from) + curved(x)) * scale_slope;
  };
  if (rise(from) * rise(to) >= 0) {
    return std::nullopt;
  }
  return find_root(rise, from, to);
}

std::vector<double> LoadedCrack::corners(double from, double to) const {
  if (is_one_path()) {
    return fissura::corners(crack_.path, from, to);
  }
  // Edges are sums of grain sizes, so one that is meant to lie on a jump misses it by rounding.
  constexpr double share_of_span = 1e-9;
  constexpr double share_of_length = 1e-14;
  const double slack = share_of_span * (to - from) + share_of_length * std::abs(to);
  std::vector<double> inner;
  for (std::size_t load = 0; load < crack_.load_count(); ++load) {
    if (const auto* curve = std::get_if<Curve>(&path(load))) {
      add_corners(*curve, from - slack, to + slack, inner);
    }
  }
  if (crack_.toughness_scale) {
    add_corners(*crack_.toughness_scale, from - slack, to + slack, inner);
  }
  std::ranges::sort(inner);

  std::vector<double> points{from};
  const auto go_on_to = [&](double next) {
    if (next <= points.back()) {
      return;
    }
    const std::optional<double> turn = turn_between(points.back(), next);
    if (turn && *turn > points.back() && *turn < next) {
      points.push_back(*turn);
    }
    points.push_back(next);
  };
  for (const double corner : inner) {
    if (corner <= from + slack) {
      points[0] = std::max(points[0], corner);
      continue;
    }
    go_on_to(std::min(corner, to));
    if (corner >= to - slack) {
      return points;
    }
  }
  go_on_to(to);
  return points;
}

PathPoint LoadedCrack::least_point(double from, double to) const {
  // Loads may cancel along a stretch, and rounding must not then choose the point.
  constexpr double rounding = 1e-13;
  const std::vector<double> points = corners(from, to);
  PathPoint least{points[0], Side::after};
  double least_sum = at(least);
  const auto consider = [&](PathPoint point) {
    double size = 0;
    for (const double term : terms(point)) {
      size += std::abs(term);
    }
    if (const double sum = at(point); sum < least_sum - rounding * size) {
      least = point;
      least_sum = sum;
    }
  };
  for (std::size_t index = 1; index < points.size(); ++index) {
    consider({points[index], Side::before});
    if (index + 1 < points.size()) {
      consider({points[index], Side::after});
    }
  }
  return least;
}

double LoadedCrack::smallest(double from, double to) const {
  if (!is_one_path()) {
    return at(least_point(from, to));
  }
  const KPath& only = crack_.path;
  return scales_[0] * (scales_[0] >= 0 ? smallest_k(only, from, to) : largest_k(only, from, to));
}

double LoadedCrack::largest(double from, double to) const {
  return -LoadedCrack(crack_, negated(factors_)).smallest(from, to);
}

double LoadedCrack::felt_in(double from, double to) const {
  if (is_one_path()) {
    return scales_[0] * smallest_k(crack_.path, from, to);
  }
  return at(felt_point(crack_, from, to));
}

PerLoad harshest_factors(const Crack& crack, std::span<const ServiceStep> steps) {
  constexpr std::size_t few_mixes = 64;
  constexpr int intervals = 64;
  const std::vector<PerLoad> mixes = extreme_factors(crack, steps);
  std::vector<PerLoad> points;
  for (int point = 0; point <= intervals && mixes.size() > few_mixes; ++point) {
    const double share = static_cast<double>(point) / intervals;
    points.push_back(LoadedCrack(crack).terms({std::lerp(crack.start, crack.end, share)}));
  }
  const auto peak = [&](const PerLoad& factors) {
    if (points.empty()) {
      return LoadedCrack(crack, factors).largest(crack.start, crack.end);
    }
    double highest = -infinity;
    for (const PerLoad& terms : points) {
      highest = std::max(highest, load_sum(factors, terms));
    }
    return highest;
  };
  return std::ranges::max(mixes, {}, peak);
}

} // namespace fissura
