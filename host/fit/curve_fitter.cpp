#include "curve_fitter.hpp"

#include <algorithm>
#include <set>

#include "fissura/base/special_functions.hpp"
#include "least_squares.hpp"

namespace fissura {

CurveFitter::CurveFitter(const FatigueCase& problem) : problem_(problem) {
  std::set<double> distinct;
  for (const FatiguePoint& point : problem.points) {
    logs_.push_back(std::log(point.result));
    distinct.insert(point.load);
  }
  loads_.assign(distinct.begin(), distinct.end());
  counts_.resize(loads_.size());
  for (const FatiguePoint& point : problem.points) {
    load_of_.push_back(
        static_cast<std::size_t>(std::ranges::lower_bound(loads_, point.load) - loads_.begin()));
    ++counts_[load_of_.back()];
  }
}

FatigueCurve CurveFitter::line_within(const Interval& loads, double threshold) const {
  const bool is_speed = problem_.test == FatigueTest::speed;
  FatigueCurve curve{problem_.test, is_speed ? problem_.toughness.value_or(1) : 1, {}, threshold};
  std::vector<LinePoint> points;
  for (std::size_t point = 0; point < logs_.size(); ++point) {
    if (const double load = problem_.points[point].load; load >= loads.low && load <= loads.high) {
      points.push_back({curve.abscissa(load), logs_[point]});
    }
  }
  curve.line = least_squares_line(points);
  return curve;
}

FittedCurve CurveFitter::fit(const FatigueCurve& start, Plateau plateau) const {
  return fit_to(logs_, start, plateau);
}

// Only the mean at each load bears on the fit, so the curve is worked out once for each.
FittedCurve CurveFitter::fit_to(const std::vector<double>& logs, const FatigueCurve& start,
                                Plateau plateau) const {
  std::vector<double> means(loads_.size());
  for (std::size_t point = 0; point < logs.size(); ++point) {
    means[load_of_[point]] += logs[point] / counts_[load_of_[point]];
  }
  const CurveFamily family(start, plateau, {loads_.front(), loads_.back()});
  const auto residuals = [&](const std::vector<double>& values) {
    const FatigueCurve curve = family.curve_of(values);
    std::vector<double> gaps(loads_.size());
    for (std::size_t load = 0; load < loads_.size(); ++load) {
      gaps[load] = std::sqrt(counts_[load]) * (means[load] - curve.at(loads_[load]));
    }
    return gaps;
  };
  FittedCurve found{start, plateau, family.limits().low.size(), 0};
  if (start.has_threshold() || start.has_plateau()) {
    found.curve =
        family.curve_of(least_squares(residuals, family.values_of(start), family.limits()));
  } else {
    std::vector<LinePoint> points;
    for (std::size_t point = 0; point < logs.size(); ++point) {
      points.push_back({start.abscissa(loads_[load_of_[point]]), logs[point]});
    }
    found.curve.line = least_squares_line(points);
  }

  std::vector<double> fitted;
  double mean_square_spread = 0;
  for (std::size_t load = 0; load < loads_.size(); ++load) {
    fitted.push_back(found.curve.at(loads_[load]));
    mean_square_spread += std::pow(found.curve.spread_at(loads_[load]), 2) * counts_[load] /
                          static_cast<double>(logs.size());
  }
  for (std::size_t point = 0; point < logs.size(); ++point) {
    found.squares += std::pow(logs[point] - fitted[load_of_[point]], 2);
  }
  const auto freedom = static_cast<double>(logs.size() - found.parameters);
  found.curve.line.deviation = std::sqrt(found.squares / freedom / mean_square_spread);
  return found;
}

// The scatter is drawn first, from its chi-square law, which makes a line's intervals Student's.
FatigueCurve CurveFitter::resample(const FittedCurve& best, RandomStream& random) const {
  const std::size_t freedom = logs_.size() - best.parameters;
  double squares = 0;
  for (std::size_t index = 0; index < freedom; ++index) {
    squares += std::pow(normal_error(random), 2);
  }
  const double deviation =
      best.curve.line.deviation * std::sqrt(static_cast<double>(freedom) / squares);
  std::vector<double> means;
  std::vector<double> deviations;
  for (const double load : loads_) {
    means.push_back(best.curve.at(load));
    deviations.push_back(deviation * best.curve.spread_at(load));
  }
  std::vector<double> logs;
  logs.reserve(load_of_.size());
  for (const std::size_t load : load_of_) {
    logs.push_back(means[load] + deviations[load] * normal_error(random));
  }
  FatigueCurve drawn = fit_to(logs, best.curve, best.plateau).curve;
  drawn.line.deviation = deviation;
  return drawn;
}

double CurveFitter::chance_of_gain(const FittedCurve& plainer, const FittedCurve& richer) const {
  constexpr double rounding = 1e-18; // Exact data leave residuals that tell nothing.
  if (!(richer.squares < plainer.squares) || plainer.squares < rounding) {
    return 1;
  }
  const auto freedom = static_cast<double>(logs_.size() - richer.parameters);
  const auto added = static_cast<double>(richer.parameters - plainer.parameters);
  return beta_below(freedom / 2, added / 2, richer.squares / plainer.squares);
}

} // namespace fissura
