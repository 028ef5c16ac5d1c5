#include "indent_profile.hpp"

#include <algorithm>
#include <cmath>

#include "case_checks.hpp"

namespace fissura {
namespace {

/// Follows a profile from the best fit towards a limit, in steps that each add less than 1 to the
/// root. `fit_at` takes a value and the parameters to start from.
template <class Fit>
std::vector<IndentProfile::Point> follow_profile(const IndentProfile::Point& best,
                                                 double least_total, double limit,
                                                 double longest_step, const Fit& fit_at) {
  constexpr double last_root = 3;
  constexpr double least_rise = 0.4;
  constexpr double most_rise = 1;
  const double shortest_step = longest_step / 300;
  std::vector<IndentProfile::Point> points{best};
  double step = longest_step / 2;
  const auto root_of = [&](const LeastDiscrepancy& found) {
    return std::sqrt(2 * std::max(found.total - least_total, 0.0));
  };
  // There may be a second dip beyond a ridge.
  const bool to_the_limit =
      best.value != limit && root_of(fit_at(limit, best.parameters)) < last_root;
  while (points.back().value != limit && (to_the_limit || points.back().root < last_root)) {
    const IndentProfile::Point& last = points.back();
    const double value = std::clamp(limit, last.value - step, last.value + step);
    const LeastDiscrepancy found = fit_at(value, last.parameters);
    const double root = root_of(found);
    const double rise = root - last.root;
    if (rise > most_rise && step > shortest_step) {
      step /= 2;
      continue;
    }
    if (rise < least_rise) {
      step = std::min(2 * step, longest_step);
    }
    points.push_back({value, root, found.parameters});
  }
  return points;
}

} // namespace

IndentProfile::IndentProfile(Of parameter, IndentModel model, const std::vector<double>& start) {
  const LeastDiscrepancy best = model.search_near(FitMethod::likelihood, start);
  const bool of_noise = parameter == Of::noise;
  const Point centre{of_noise ? model.law_of(best.parameters).noise
                              : IndentModel::shape_of(best.parameters),
                     0, best.parameters};
  const Bounds range = of_noise ? length_noises : IndentModel::shapes;
  const double longest_step = of_noise ? 0.03 : 0.4;
  const auto fit_at = [&](double value, const std::vector<double>& near) {
    if (of_noise) {
      model.set_noise(value);
      return model.search_widely(FitMethod::likelihood, near);
    }
    model.fix_shape(value);
    return model.search_near(FitMethod::likelihood, near);
  };
  points_ = follow_profile(centre, best.total, range.low, longest_step, fit_at);
  std::ranges::reverse(points_);
  for (Point& point : points_) {
    point.root = -point.root;
  }
  const std::vector<Point> higher =
      follow_profile(centre, best.total, range.high, longest_step, fit_at);
  points_.insert(points_.end(), higher.begin() + 1, higher.end());
}

IndentProfile::Draw IndentProfile::quantile(double confidence) const {
  const double root = standard_normal_quantile(confidence);
  // From the end on that side, inwards to the first point that is no farther out than the root.
  const bool from_below = root < 0;
  std::size_t inside = from_below ? 0 : points_.size() - 1;
  std::size_t outside = inside;
  while (std::abs(points_[inside].root) > std::abs(root)) {
    outside = inside;
    inside = from_below ? inside + 1 : inside - 1;
  }
  if (inside == outside) {
    return {points_[inside].value, inside};
  }
  const Point& near = points_[inside];
  const Point& far = points_[outside];
  const double share = (root - near.root) / (far.root - near.root);
  return {std::lerp(near.value, far.value, share), share < 0.5 ? inside : outside};
}

} // namespace fissura
