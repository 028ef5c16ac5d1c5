#include "part_limits.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/base/parallel.hpp"
#include "fissura/base/roots.hpp"
#include "part_probability.hpp"

namespace fissura {
namespace {

constexpr double latest_life = 1e100;

} // namespace

PartLimits::PartLimits(const Scenario& scenario, double risk, std::optional<double> passed)
    : scenario_(scenario), solvers_(crack_solvers(scenario)), risk_(risk),
      least_(1e-5 * risk / static_cast<double>(solvers_.size())), life_{passed.value_or(0),
                                                                        infinity},
      passed_(passed), lost_(solvers_.size()) {
  for (std::size_t crack = 0; passed && crack < solvers_.size(); ++crack) {
    lost_[crack] = solvers_[crack].failure(*passed, least_);
  }
}

void PartLimits::take_more_care() {
  effort_ = Effort::thorough;
  found_.clear();
}

Interval PartLimits::at(double time, bool rough) {
  const auto [place, is_new] = found_.try_emplace({time, rough});
  if (is_new) {
    std::vector<Interval> cracks(solvers_.size());
    parallel_for(cracks.size(),
                 [&](std::size_t crack) { cracks[crack] = of_crack(crack, time, rough); });
    place->second = part_probability(scenario_, lost_, cracks);
  }
  const Interval& part = place->second;
  life_.low = part.high < risk_ ? std::max(life_.low, time) : life_.low;
  life_.high = part.low >= risk_ ? std::min(life_.high, time) : life_.high;
  return part;
}

double PartLimits::search(double Interval::*end, bool rough, double from, double growth,
                          double tolerance) {
  const auto excess = [&](double time) {
    return std::log(std::max(at(time, rough).*end, 1e-6 * risk_) / risk_);
  };
  if (excess(from) >= 0) {
    return from;
  }
  double to = from * growth;
  while (excess(to) < 0) {
    if (to >= latest_life) {
      return to;
    }
    from = to;
    growth *= growth;
    to = std::min(from * growth, latest_life);
  }
  // Rounding in the logarithm must not carry an end across a step of the CDF.
  const auto inside = [&](double time) {
    return excess(time < from * (1 + 1e-12) ? from : time > to * (1 - 1e-12) ? to : time);
  };
  return find_positive_root(inside, from, to, tolerance);
}

Interval PartLimits::of_crack(std::size_t crack, double time, bool rough) const {
  const CrackSolver& solver = solvers_[crack];
  if (passed_) {
    return among_survivors(solver.failure_after(*passed_, time, effort_).limits, lost_[crack]);
  }
  return rough ? solver.rough_failure(time) : solver.failure(time, least_);
}

double PartLimits::quick_life() {
  const double start = std::max(passed_.value_or(0), limits::shortest_time);
  if (!passed_ && at(0, false).high >= risk_) {
    return 0;
  }
  if (at(infinity, false).high < risk_) {
    return infinity;
  }
  if (!passed_) {
    search(&Interval::high, true, std::max(start, life_.low), 1e9, 0.05);
  }
  return search(&Interval::high, false, std::max(start, life_.low), passed_ ? 30 : 1.5, 0.02);
}

} // namespace fissura
