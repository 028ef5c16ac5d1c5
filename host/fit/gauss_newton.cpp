#include "gauss_newton.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include <Eigen/Dense>

#include "fissura/base/progress.hpp"

namespace fissura {
namespace {

Eigen::Map<const Eigen::VectorXd> as_eigen_column(const std::vector<double>& values) {
  return {values.data(), std::ssize(values)};
}

/// The total near a point, to second order in a step from it.
struct LocalParabola {
  Eigen::VectorXd gradient;
  Eigen::MatrixXd hessian;

  [[nodiscard]] double drop(const Eigen::VectorXd& step) const {
    return -step.dot(gradient + hessian * step / 2);
  }
};

LocalParabola parabola_at(const DiscrepancyAt& discrepancy_at, const std::vector<double>& point,
                          const Discrepancy& here, const ParameterLimits& limits) {
  constexpr double nudge = 1e-6;
  Eigen::MatrixXd jacobian = Eigen::MatrixXd::Zero(std::ssize(here.predictions), std::ssize(point));
  for (std::size_t index = 0; index < point.size(); ++index) {
    if (limits.low[index] < limits.high[index]) {
      const double change = point[index] + nudge > limits.high[index] ? -nudge : nudge;
      std::vector<double> moved = point;
      moved[index] += change;
      const Discrepancy there = discrepancy_at(moved);
      jacobian.col(static_cast<Eigen::Index>(index)) =
          (as_eigen_column(there.predictions) - as_eigen_column(here.predictions)) / change;
    }
  }
  const Eigen::MatrixXd weighted = as_eigen_column(here.curvatures).asDiagonal() * jacobian;
  return {jacobian.transpose().lazyProduct(as_eigen_column(here.slopes)),
          jacobian.transpose().lazyProduct(weighted)};
}

/// The step to the bottom of the damped parabola. The parameter that first meets a limit on the
/// way is held there, and the others go on without it.
Eigen::VectorXd step_within(const LocalParabola& parabola, const Eigen::VectorXd& damping,
                            const Eigen::VectorXd& least, const Eigen::VectorXd& most) {
  Eigen::MatrixXd system = parabola.hessian;
  system.diagonal() += damping;
  Eigen::VectorXd pull = -parabola.gradient;
  const auto hold = [&](Eigen::Index index, double at) {
    pull -= system.col(index) * at;
    system.row(index).setZero();
    system.col(index).setZero();
    system(index, index) = 1;
    pull[index] = at;
  };
  for (Eigen::Index index = 0; index < pull.size(); ++index) {
    if (pull[index] <= 0 ? least[index] == 0 : most[index] == 0) {
      hold(index, 0);
    }
  }
  Eigen::VectorXd reached = Eigen::VectorXd::Zero(pull.size());
  while (true) {
    Eigen::VectorXd step = system.ldlt().solve(pull);
    const Eigen::VectorXd allowed = step.cwiseMax(least).cwiseMin(most);
    std::optional<Eigen::Index> first;
    double way = 1;
    for (Eigen::Index index = 0; index < step.size(); ++index) {
      const double share = (allowed[index] - reached[index]) / (step[index] - reached[index]);
      if (allowed[index] != step[index] && share < way) {
        way = share;
        first = index;
      }
    }
    if (!first) {
      return step;
    }
    reached += way * (step - reached);
    hold(*first, allowed[*first]);
  }
}

} // namespace

LeastDiscrepancy gauss_newton(const DiscrepancyAt& discrepancy_at, std::vector<double> start,
                              const ParameterLimits& limits, double tolerance) {
  constexpr int most_trials = 200;
  std::vector<double> point = std::move(start);
  const auto keep_within = [&](std::vector<double>& values) {
    for (std::size_t index = 0; index < values.size(); ++index) {
      values[index] = std::clamp(values[index], limits.low[index], limits.high[index]);
    }
  };
  keep_within(point);
  Discrepancy here = discrepancy_at(point);
  LocalParabola parabola = parabola_at(discrepancy_at, point, here, limits);
  double damping = 1e-3;
  for (int trial = 0; trial < most_trials; ++trial) {
    check_in();
    // The 1 restrains a parameter that has next to no effect.
    const Eigen::VectorXd scales = parabola.hessian.diagonal().array() + 1;
    const Eigen::VectorXd step = step_within(parabola, damping * scales,
                                             as_eigen_column(limits.low) - as_eigen_column(point),
                                             as_eigen_column(limits.high) - as_eigen_column(point));
    const double promised = parabola.drop(step);
    // A step that is damped promises little along a valley, however long that is.
    constexpr double slight_damping = 1e-4;
    if (!std::isfinite(promised) || (promised < tolerance && damping < slight_damping)) {
      break;
    }
    std::vector<double> next = point;
    Eigen::Map<Eigen::VectorXd>(next.data(), step.size()) += step;
    keep_within(next);
    Discrepancy there = discrepancy_at(next);
    constexpr double most_rise_of_a_term = 4;
    const bool leapt = there.worst_term > here.worst_term + most_rise_of_a_term;
    const double gained = leapt ? 0 : here.total - there.total;
    const bool overshot = !(gained > promised / 4);
    if (gained > 0) {
      point = std::move(next);
      here = std::move(there);
    }
    if (overshot && promised < tolerance) {
      break;
    }
    if (gained > 0) {
      parabola = parabola_at(discrepancy_at, point, here, limits);
    }
    if (overshot) {
      damping *= 5;
    } else if (gained > promised / 2) {
      damping /= 5;
    }
  }
  return {point, here.total};
}

} // namespace fissura
