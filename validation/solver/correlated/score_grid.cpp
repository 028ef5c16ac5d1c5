#include "score_grid.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <Eigen/Core>

namespace fissura {
namespace {

/// A normal tail beyond this is under 1e-17, which is lost in the rounding of the rest.
constexpr double usual_scores = 8.5;
/// And beyond this it is under `least_correlated_reach`.
constexpr double negligible_scores = 11.5;

/// The widths of panels, in σ. Where a grain is slow its weight is rough, so the nodes must
/// interpolate, and not only integrate.
constexpr double quick_panel = 3;
constexpr double slow_panel = 1.5;
/// Far down a tail the density grows as `exp(|z| Δz)`, and a slow panel spans at most this power.
constexpr double steepest_slow_panel = 4;

void add_panel(ScoreGrid& grid, double from, double width) {
  for (const QuadraturePoint& point : ScoreGrid::panel_rule()) {
    grid.scores.push_back(from + width * point.x);
    grid.weights.push_back(width * point.weight);
  }
}

/// The first of the equal panels, none wider than this, that would cover a range.
double width_within(double range, double widest) { return range / std::ceil(range / widest); }

} // namespace

const std::vector<QuadraturePoint>& ScoreGrid::panel_rule() {
  static const std::vector<QuadraturePoint> rule = [] {
    std::vector<QuadraturePoint> points = gauss_rule(nodes_in_panel);
    std::ranges::sort(points, {}, &QuadraturePoint::x);
    return points;
  }();
  return rule;
}

ScoreGrid::ScoreGrid(const Correlation& correlation, double lowest, double at_once, double slowly) {
  const double middle = std::clamp(at_once, lowest, usual_scores);
  const int quick_panels =
      static_cast<int>(std::ceil((middle - lowest) / (quick_panel * correlation.spread)));
  for (int panel = 0; panel < quick_panels; ++panel) {
    const double width = (middle - lowest) / quick_panels;
    add_panel(*this, lowest + panel * width, width);
  }
  quick_nodes = scores.size();

  constexpr double rounding = 1e-12;
  const double top = std::min(slowly, usual_scores);
  slow_cuts = {middle};
  while (slow_cuts.back() < top - rounding) {
    const double from = slow_cuts.back();
    const double widest =
        std::min(slow_panel * correlation.spread, steepest_slow_panel / std::max(-from, 1.0));
    const double width = width_within(top - from, widest);
    add_panel(*this, from, width);
    slow_cuts.push_back(from + width);
  }
}

// Given that they pass, the scores lie a little under the limits, and spread no more than before.
double lowest_score(std::span<const double> limits) {
  constexpr double below_all_that_matter = -negligible_scores - 1.5;
  const double least = std::min(std::ranges::min(limits), 0.0);
  return std::max(least - usual_scores, below_all_that_matter);
}

double recursion_work(const Correlation& correlation, std::size_t grains) {
  constexpr double usual_range = 14;
  constexpr double nodes_in_spread = ScoreGrid::nodes_in_panel / quick_panel;
  const double nodes = nodes_in_spread * usual_range / correlation.spread;
  return static_cast<double>(grains) * nodes *
         std::min(nodes, 2 * negligible_scores * nodes_in_spread);
}

double normal_density(double score) {
  return std::exp(-score * score / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

void ScoreKernel::set(const Correlation& correlation, const std::vector<double>& from,
                      const std::vector<double>& to) {
  if (from == from_ && to == to_) {
    return;
  }
  from_ = from;
  to_ = to;
  firsts_.clear();
  values_.clear();
  ends_ = {0};
  const auto mean_after = [&](double score) { return correlation.kept * score; };
  const double band = negligible_scores * correlation.spread;
  for (const double score : to) {
    auto source = std::ranges::lower_bound(from, score - band, {}, mean_after);
    firsts_.push_back(static_cast<std::size_t>(source - from.begin()));
    for (; source != from.end() && mean_after(*source) <= score + band; ++source) {
      values_.push_back(score - mean_after(*source));
    }
    ends_.push_back(values_.size());
  }
  // Eigen's exponential takes several at a time.
  Eigen::Map<Eigen::ArrayXd> values(values_.data(), std::ssize(values_));
  const double curvature = -0.5 / (correlation.spread * correlation.spread);
  values = (curvature * values.square()).exp() * (normal_density(0) / correlation.spread);
}

double next_above(const Correlation& correlation, double score, double limit) {
  return normal_tails((limit - correlation.kept * score) / correlation.spread).above;
}

double grid_error(std::size_t edge) {
  constexpr double at_first = 1e-8;
  constexpr double each_grain = 2e-10;
  return at_first + each_grain * static_cast<double>(edge);
}

} // namespace fissura
