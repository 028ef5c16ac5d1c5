#include <algorithm>
#include <cmath>
#include <mutex>

#include "fissura/base/quadrature.hpp"
#include "steady_problem.hpp"

namespace fissura {
namespace {

/// The loads of the service steps up to some time.
class LoadHistory {
public:
  LoadHistory(const Scenario& scenario, double time) {
    const ServiceMoment moment = service_moment(scenario, time);
    for (std::size_t step = 0; step <= moment.step; ++step) {
      const ServiceStep& own = scenario.service[step];
      if (own.factor > 0) {
        steps_.push_back({step == moment.step ? moment.elapsed : own.duration, own.factor});
        highest_ = std::max(highest_, own.factor);
        lowest_ = std::min(lowest_, own.factor);
      }
    }
  }

  [[nodiscard]] double highest() const { return highest_; }
  /// Among the loaded steps.
  [[nodiscard]] double lowest() const { return std::min(lowest_, highest_); }
  [[nodiscard]] double latest() const { return steps_.empty() ? 0 : steps_.back().factor; }
  [[nodiscard]] double time_at_or_above(double factor) const {
    double time = 0;
    for (const ServiceStep& step : steps_) {
      time += step.factor >= factor ? step.duration : 0;
    }
    return time;
  }
  /// Whether this is the same, for the crack, as the highest load alone.
  [[nodiscard]] bool is_steady() const { return time_at_or_above(highest_) == time_at_or_above(0); }

private:
  std::vector<ServiceStep> steps_;
  double highest_ = 0;
  double lowest_ = infinity;
};

bool has_regular_grains(const Material& material) {
  return material.grain_lengths == GrainLengths::constant;
}

/// Equation 13 of Charles et al. (2005): `exp((1/d) ∫ ln F(ratio K(x)) dx)`, to each edge.
std::vector<double> integral_formula(const Crack& crack, const SteadyProblem& problem,
                                     double ratio) {
  const Grains& grains = problem.grains;
  static const std::vector<QuadraturePoint> short_rule = gauss_rule(2);
  static const std::vector<QuadraturePoint> long_rule = gauss_rule(6);
  const auto log_crossed = [&](double x) {
    const Tails tails = problem.tails(std::max(0.0, ratio * crack.scale * k_at(crack.path, x)));
    return tails.above < 0.5 ? std::log1p(-tails.above) : std::log(tails.below);
  };
  std::vector<double> reach(grains.edges.size(), 0.0);
  reach[0] = 1;
  double sum = 0;
  for (std::size_t grain = 0; grain < grains.count() && reach[grain] > negligible_reach; ++grain) {
    const std::vector<double> points =
        corners(crack.path, grains.edges[grain], grains.edges[grain + 1]);
    for (std::size_t piece = 0; piece + 1 < points.size(); ++piece) {
      const double from = std::abs(k_at(crack.path, points[piece]));
      const double to = std::abs(k_at(crack.path, points[piece + 1]));
      const double change = from == to ? 0 : std::abs(to - from) / std::max(from, to);
      const int splits = 1 + static_cast<int>(change * 100);
      const double width = (points[piece + 1] - points[piece]) / splits;
      for (int split = 0; split < splits; ++split) {
        const double start = points[piece] + split * width;
        sum += integrate(change < 3e-4 ? short_rule : long_rule, start, start + width, log_crossed);
      }
    }
    reach[grain + 1] = std::exp(sum / grains.size);
  }
  return reach;
}

} // namespace

bool has_exact_solution(const Scenario& scenario) {
  return scenario.service.size() == 1 && has_regular_grains(scenario.material);
}

/// The table is made when it is first needed.
struct CrackSolver::Laws {
  explicit Laws(const Material& material) : law(material.toughness_law()) {}

  ToughnessLaw law;
  std::once_flag once;
  std::optional<ToughnessTable> table;
};

CrackSolver::CrackSolver(const Scenario& scenario, const Crack& crack)
    : scenario_(scenario), crack_(crack), laws_(std::make_shared<Laws>(scenario.material)),
      grains_(cut_grains(crack, scenario.material.grain_size)) {}

CrackSolver::CrackSolver(const CrackSolver& sibling, const Crack& crack)
    : scenario_(sibling.scenario_), crack_(crack), laws_(sibling.laws_),
      grains_(cut_grains(crack, scenario_.material.grain_size)) {}

std::vector<CrackSolver> crack_solvers(const Scenario& scenario) {
  const CrackSolver first(scenario, scenario.cracks[0]);
  std::vector<CrackSolver> solvers{first};
  for (std::size_t crack = 1; crack < scenario.cracks.size(); ++crack) {
    solvers.emplace_back(first, scenario.cracks[crack]);
  }
  return solvers;
}

SteadyProblem CrackSolver::problem(double factor, bool with_table) const {
  SteadyProblem steady{laws_->law, scenario_.material.growth, grains_, factor};
  // Without deflection, the law itself is quick enough and is right to the last digits.
  if (with_table || (scenario_.material.max_deflection > 0 && grains_.count() > 200)) {
    std::call_once(laws_->once, [&] { laws_->table.emplace(laws_->law); });
    steady.table = laws_->table ? &*laws_->table : nullptr;
  }
  return steady;
}

/// Every grain that covers the line up to an edge must break. Under a constant K the first does
/// with probability F, and those that do not are a Poisson process. Otherwise K lies between the
/// least on the whole path and the largest so far, and a finite time between 0 and endurance.
Reach CrackSolver::among_poisson_grains(double factor, double time) const {
  const double scale = factor * crack_.scale;
  const double endurance = scenario_.material.growth.crossable_ratio(grains_.size, infinity);
  const SteadyProblem steady = problem(factor, false);
  const auto reach_under = [&](double k, double x) {
    const Tails tails = steady.tails(std::max(0.0, scale * k));
    return tails.below * std::exp(-(x - crack_.start) * tails.above / grains_.size);
  };
  const double least =
      smallest_k(crack_.path, crack_.start, crack_.end) * (std::isinf(time) ? endurance : 1);
  double largest = -infinity;
  std::vector<double> lower{1};
  std::vector<double> upper{1};
  for (std::size_t edge = 1; edge < grains_.edges.size(); ++edge) {
    largest =
        std::max(largest, largest_k(crack_.path, grains_.edges[edge - 1], grains_.edges[edge]));
    lower.push_back(reach_under(least, grains_.edges[edge]));
    upper.push_back(reach_under(largest * (time > 0 ? endurance : 1), grains_.edges[edge]));
  }
  return reach_between(lower, upper, lower == upper ? Method::closed_form : Method::bounds);
}

Reach CrackSolver::under_constant_load(double factor, double time, const Demand& demand) const {
  if (!has_regular_grains(scenario_.material)) {
    return among_poisson_grains(factor, time);
  }
  const bool inverts = time > 0 && std::isfinite(time) && grains_.count() > 1;
  return steady_reach(problem(factor, inverts), time, demand);
}

// A higher load never slows a crack, so a history lies between constant loads: its highest for all
// the loaded time, and any other for the time spent at or above it.
Reach CrackSolver::reach(double time, const Demand& demand) const {
  const LoadHistory history(scenario_, time);
  if (history.is_steady()) {
    return under_constant_load(history.highest(), history.time_at_or_above(0), demand);
  }
  const Demand quick{Effort::quick, demand.edges, demand.least_failure};
  const Reach most = under_constant_load(history.highest(), history.time_at_or_above(0), quick);
  std::vector<double> lower(most.value.size(), 0.0);
  std::vector<double> upper = lower;
  std::vector<double> factors{history.lowest(), history.latest(), history.highest()};
  factors.erase(std::unique(factors.begin(), factors.end()), factors.end());
  for (const double factor : factors) {
    const Reach least = under_constant_load(factor, history.time_at_or_above(factor), quick);
    for (std::size_t edge = 0; edge < lower.size(); ++edge) {
      lower[edge] = std::max(lower[edge], least.lower(edge));
      upper[edge] = most.upper(edge);
    }
  }
  return reach_between(lower, upper, Method::bounds);
}

Reach CrackSolver::exact(double time, Effort effort) const { return reach(time, {effort}); }

Interval CrackSolver::failure(double time, double least) const {
  const Reach found = reach(time, {Effort::quick, Demand::Edges::last, least});
  return {found.lower(grains_.count()), found.upper(grains_.count())};
}

Interval CrackSolver::rough_failure(double time) const {
  const Reach found = reach(time, {Effort::quick, Demand::Edges::none});
  return {found.lower(grains_.count()), found.upper(grains_.count())};
}

std::array<std::vector<double>, 3> CrackSolver::approximate(double time, double time_factor) const {
  const LoadHistory history(scenario_, time);
  if (!history.is_steady()) {
    return {};
  }
  const Growth& growth = scenario_.material.growth;
  const SteadyProblem steady = problem(history.highest(), false);
  const double loaded = history.time_at_or_above(0);
  const bool regular = has_regular_grains(scenario_.material);
  return {
      integral_formula(crack_, steady,
                       steady.factor * growth.crossable_ratio(grains_.size, time_factor * loaded)),
      slowest_grain_bound(steady, time_factor * loaded),
      regular ? slowest_grain_bound(steady, loaded) : std::vector<double>()};
}

std::vector<double> CrackSolver::arrest_chances() const {
  const double ratio = scenario_.service[0].factor *
                       scenario_.material.growth.crossable_ratio(grains_.size, infinity);
  const SteadyProblem steady = problem(1, false);
  std::vector<double> chances(grains_.count());
  std::ranges::transform(grains_.k, chances.begin(),
                         [&](double k) { return steady.tails(k * ratio).above; });
  return chances;
}

} // namespace fissura
