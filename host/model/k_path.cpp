#include "fissura/model/k_path.hpp"

#include <algorithm>
#include <cmath>

#include "checks.hpp"

namespace fissura {
namespace {

template <class Choice> double extreme_k(const KPath& path, double from, double to, Choice choose) {
  double k = choose(k_at(path, from), k_at(path, to));
  if (const auto* curve = std::get_if<Curve>(&path)) {
    for (auto point = std::ranges::upper_bound(curve->x, from);
         point != curve->x.end() && *point <= to; ++point) {
      k = choose(k, curve->y[static_cast<std::size_t>(point - curve->x.begin())]);
    }
  }
  return k;
}

} // namespace

double Curve::at(double position) const {
  if (x.empty() || y.size() != x.size()) { // The whole check costs too much for every point.
    check_curve("curve", *this);
  }
  const auto next = static_cast<std::size_t>(std::ranges::upper_bound(x, position) - x.begin());
  if (next == 0 || next == x.size()) {
    return next == 0 ? y.front() : y.back();
  }
  return std::lerp(y[next - 1], y[next], (position - x[next - 1]) / (x[next] - x[next - 1]));
}

double k_at(const KPath& path, double length) {
  if (const auto* indent = std::get_if<Indentation>(&path)) {
    return indent->constant * indent->load / (length * std::sqrt(length));
  }
  return std::get<Curve>(path).at(length);
}

double smallest_k(const KPath& path, double from, double to) {
  return extreme_k(path, from, to, [](double a, double b) { return std::min(a, b); });
}

double largest_k(const KPath& path, double from, double to) {
  return extreme_k(path, from, to, [](double a, double b) { return std::max(a, b); });
}

std::vector<double> corners(const KPath& path, double from, double to) {
  std::vector<double> points{from};
  if (const auto* curve = std::get_if<Curve>(&path)) {
    for (auto point = std::ranges::upper_bound(curve->x, from);
         point != curve->x.end() && *point < to; ++point) {
      points.push_back(*point);
    }
  }
  points.push_back(to);
  return points;
}

} // namespace fissura
