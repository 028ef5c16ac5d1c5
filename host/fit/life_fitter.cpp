#include "life_fitter.hpp"

#include <algorithm>
#include <map>

namespace fissura {

LifeFitter::LifeFitter(const FatigueCase& problem) {
  std::map<double, double> latest_run_outs; // By stress.
  for (const FatiguePoint& point : problem.points) {
    points_.push_back({std::log(point.load), std::log(point.result), point.censored});
    if (point.censored) {
      latest_run_outs[point.load] = std::max(latest_run_outs[point.load], point.result);
    }
  }
  const double latest = latest_run_outs.empty()
                            ? HUGE_VAL
                            : std::ranges::max(problem.points, {}, &FatiguePoint::result).result;
  for (const FatiguePoint& point : problem.points) {
    const double stop = latest_run_outs.contains(point.load) ? latest_run_outs[point.load] : latest;
    stops_.push_back(std::log(std::max(stop, point.result)));
  }
}

std::vector<LinePoint> LifeFitter::simulate(const FittedLine& line, RandomStream& random) const {
  std::vector<LinePoint> simulated;
  for (std::size_t point = 0; point < points_.size(); ++point) {
    const double stress = points_[point].x;
    const double life = line.at(stress) + line.deviation * log_weibull_error(random);
    simulated.push_back({stress, std::min(life, stops_[point]), life > stops_[point]});
  }
  return simulated;
}

FittedLine pivoted(const FittedLine& best, const FittedLine& found) {
  const double ratio = best.deviation < least_scatter ? 0 : best.deviation / found.deviation;
  return {best.intercept - ratio * (found.intercept - best.intercept),
          best.slope - ratio * (found.slope - best.slope), ratio * best.deviation};
}

} // namespace fissura
