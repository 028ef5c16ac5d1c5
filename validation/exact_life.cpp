#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "fissura/base/parallel.hpp"
#include "fissura/base/roots.hpp"
#include "fissura/validation/solver.hpp"

namespace fissura {
namespace {

constexpr double latest_life = 1e100;

/// Limits on the failure probability of the part, or of those that pass a proof test. It remembers
/// them, and so knows the narrowest limits on the life that they prove.
class PartLimits {
public:
  PartLimits(const Scenario& scenario, double risk, std::optional<double> passed)
      : scenario_(scenario), solvers_(crack_solvers(scenario)), risk_(risk),
        least_(1e-5 * risk / static_cast<double>(solvers_.size())), life_{passed.value_or(0),
                                                                          infinity},
        passed_(passed) {
    if (passed) {
      for (const CrackSolver& solver : solvers_) {
        broken_.push_back(solver.failure(*passed, least_));
      }
    }
  }

  [[nodiscard]] const Interval& life() const { return life_; }

  /// From now on, failures after a proof test are worked out on finer grids.
  void take_more_care() {
    effort_ = Effort::thorough;
    found_.clear();
  }

  Interval at(double time, bool rough) {
    const auto [place, is_new] = found_.try_emplace({time, rough});
    if (is_new) {
      place->second = of_part(of_cracks(time, rough));
    }
    const Interval& part = place->second;
    life_.low = part.high < risk_ ? std::max(life_.low, time) : life_.low;
    life_.high = part.low >= risk_ ? std::min(life_.high, time) : life_.high;
    return part;
  }

  /// Closes in on when one end of the limits reaches the risk, from a time before it.
  double search(double Interval::*end, bool rough, double from, double growth, double tolerance) {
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

private:
  /// After a proof test, only the failures that follow it.
  [[nodiscard]] std::vector<Interval> of_cracks(double time, bool rough) const {
    std::vector<Interval> cracks(solvers_.size());
    parallel_for(cracks.size(), [&](std::size_t crack) {
      const CrackSolver& solver = solvers_[crack];
      cracks[crack] = passed_ ? solver.failure_after(*passed_, time, effort_).limits
                      : rough ? solver.rough_failure(time)
                              : solver.failure(time, least_);
    });
    return cracks;
  }

  [[nodiscard]] Interval of_part(const std::vector<Interval>& cracks) const {
    Interval part;
    for (std::size_t crack = 0; crack < cracks.size(); ++crack) {
      const auto add = [&](double& sum, double failed, double broken) {
        const double fails = broken >= 1 ? 0 : std::min(failed / (1 - broken), 1.0);
        const double exists = scenario_.cracks[crack].initiation_probability;
        sum += (1 - sum) * survivor_probability(exists, broken, fails);
      };
      const Interval broken = broken_.empty() ? Interval{} : broken_[crack];
      add(part.low, cracks[crack].low, broken.high);
      add(part.high, cracks[crack].high, broken.low);
    }
    return part;
  }

  const Scenario& scenario_;
  std::vector<CrackSolver> solvers_;
  double risk_, least_;
  Interval life_;
  std::optional<double> passed_;
  Effort effort_ = Effort::quick;
  std::vector<Interval> broken_;
  std::map<std::pair<double, bool>, Interval> found_;
};

} // namespace

Interval exact_life_limits(const Scenario& scenario, double risk, std::optional<double> passed) {
  PartLimits part(scenario, risk, passed);
  const double start = std::max(passed.value_or(0), limits::shortest_time);
  if (!passed && (part.at(0, true).low >= risk || part.at(start, false).low >= risk)) {
    return {0, 0};
  }
  if (!passed && part.at(infinity, true).high < risk) {
    return {infinity, infinity};
  }
  const Interval endurance = part.at(infinity, false);
  if (endurance.high < risk) {
    return {infinity, infinity};
  }
  // A history is solved less finely, and at more cost.
  const bool is_steady = scenario.service.size() == 1;
  const double tolerance = is_steady ? 1e-5 : 2e-3;
  if (!passed) {
    part.search(&Interval::high, true, start, 1e9, 0.05);
  }
  const double from = std::max(start, part.life().low);
  const double root = part.search(&Interval::high, false, from, passed ? 30 : 1.5, tolerance);
  // The later limit is usually close by.
  for (const double gap : is_steady ? std::vector{2e-5, 3e-4, 5e-3} : std::vector{9e-3, 0.04}) {
    if (part.life().high > root * (1 + gap) && endurance.low >= risk) {
      part.at(root * (1 + gap), false);
    }
  }
  if (part.life().high > 1.041 * root && endurance.low >= risk) {
    part.search(&Interval::low, false, root, 1.1, 0.01);
  }
  // The survivors' risk may rise so slowly that a few per cent of it is a long time.
  if (passed && !life_within(part.life()) && std::isfinite(part.life().high)) {
    part.take_more_care();
    part.search(&Interval::high, false, std::max(start, part.life().low), 1.15, 0.03);
    part.search(&Interval::low, false, std::max(start, part.life().low), 1.25, 0.03);
  }
  return part.life();
}

std::optional<double> life_within(const Interval& limits) {
  return limits.high <= 1.05 * limits.low ? std::optional(limits.low) : std::nullopt;
}

std::optional<double> exact_life(const Scenario& scenario, double risk) {
  return life_within(exact_life_limits(scenario, risk));
}

} // namespace fissura
