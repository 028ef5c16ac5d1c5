#include <algorithm>
#include <bit>
#include <cmath>

#include "steady_problem.hpp"

namespace fissura {
namespace {

Reach closed_form(std::vector<double> value) {
  std::vector<double> error(value.size());
  for (std::size_t edge = 0; edge < value.size(); ++edge) {
    error[edge] = value[edge] < 1 ? 1e-13 * value[edge] : 0;
  }
  return {std::move(value), std::move(error), Method::closed_form};
}

/// With one toughness the crossing times are known, and only need adding up.
Reach certain_reach(const SteadyProblem& problem, double time) {
  const double toughness = problem.law.median();
  std::vector<double> reach(problem.grains.edges.size(), 0.0);
  long double clock = 0;
  for (std::size_t edge = 0; edge < reach.size() && clock <= time; ++edge) {
    reach[edge] = 1;
    if (edge < problem.grains.count()) {
      clock +=
          problem.growth.crossing_time(problem.grains.length(edge), problem.k(edge), toughness);
    }
  }
  return closed_form(reach);
}

/// Two levels can agree at one edge by chance, so the estimate looks at its neighbours too.
std::vector<double> estimate_error(const std::vector<double>& coarse,
                                   const std::vector<double>& fine,
                                   const std::vector<double>& bound) {
  std::vector<double> error(fine.size(), 0.0);
  for (std::size_t edge = 1; edge < fine.size() && bound[edge] > 0; ++edge) {
    double relative = 1e-10;
    for (std::size_t near = edge - std::min<std::size_t>(edge, 3);
         near < std::min(edge + 4, fine.size()); ++near) {
      if (bound[near] > 0) {
        relative = std::max(relative, std::abs(fine[near] - coarse[near]) /
                                          std::max(bound[near], bound[edge]));
      }
    }
    error[edge] = 2 * relative * bound[edge];
  }
  return error;
}

/// Inversion at rising levels, until two agree or the next would cost too much.
Reach inverted_reach(const SteadyProblem& problem, std::size_t count, double time,
                     const std::vector<double>& bound, Effort effort) {
  const std::array<std::size_t, inversion_levels> most_transforms{SIZE_MAX, SIZE_MAX, 4000, 200};
  const double good_enough = effort == Effort::thorough ? 1e-7 : 3e-6;
  const int levels = effort == Effort::thorough ? inversion_levels : inversion_levels - 1;
  Inverted best = invert_transform(problem, count, time, 0);
  std::vector<double> error{1};
  for (int level = 1; level < levels && std::ranges::max(error) > good_enough &&
                      best.transforms <= most_transforms[static_cast<std::size_t>(level)];
       ++level) {
    Inverted finer = invert_transform(problem, count, time, level);
    error = estimate_error(best.reach, finer.reach, bound);
    best = std::move(finer);
  }
  return {std::move(best.reach), std::move(error), Method::inversion};
}

std::size_t affordable_cells(const SteadyProblem& problem, std::size_t count, Effort effort) {
  double cost = 1;
  for (std::size_t grain = 1; grain < count; ++grain) {
    cost += problem.k(grain) != problem.k(grain - 1) ? 1 : 0.1;
  }
  const double budget = effort == Effort::thorough ? 8e6 : 1e6;
  return std::bit_floor(static_cast<std::size_t>(std::clamp(budget / cost, 128.0, 65536.0)));
}

/// Tightens a result with what is certain: reach lies between two products and falls with length.
void tighten(Reach& reach, const std::vector<double>& at_once, const std::vector<double>& bound) {
  for (std::size_t edge = 1; edge < bound.size(); ++edge) {
    if (reach.method == Method::inversion) {
      reach.value[edge] =
          std::min(std::clamp(reach.value[edge], std::min(at_once[edge], bound[edge]), bound[edge]),
                   reach.value[edge - 1]);
      reach.error[edge] =
          std::min(reach.error[edge], std::abs(bound[edge] - at_once[edge]) + 1e-13 * bound[edge]);
      continue;
    }
    const double rounding = 1e-9 * bound[edge];
    const double upper =
        std::min(std::max(reach.upper(edge), at_once[edge]) + rounding, bound[edge]);
    const double lower = std::min(std::max(reach.lower(edge) - rounding, at_once[edge]), upper);
    reach.value[edge] = (lower + upper) / 2;
    reach.error[edge] = (upper - lower) / 2;
  }
}

} // namespace

Reach reach_between(const std::vector<double>& lower, const std::vector<double>& upper,
                    Method method) {
  Reach reach{lower, lower, method};
  for (std::size_t edge = 0; edge < lower.size(); ++edge) {
    reach.value[edge] = (lower[edge] + upper[edge]) / 2;
    reach.error[edge] = std::abs(upper[edge] - lower[edge]) / 2;
  }
  return reach;
}

std::vector<double> slowest_grain_bound(const SteadyProblem& problem, double time) {
  const Grains& grains = problem.grains;
  const double ratio = problem.growth.crossable_ratio(grains.size, time);
  std::vector<double> reach(grains.edges.size(), 0.0);
  long double product = 1;
  reach[0] = 1;
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    const bool last = grain + 1 == grains.count();
    const Tails crossed = problem.law.tails(
        problem.k(grain) * (last ? problem.growth.crossable_ratio(grains.last_size, time) : ratio));
    product *= crossed.above < 0.5 ? 1.0L - crossed.above : crossed.below;
    if (product < negligible_reach) {
      break;
    }
    reach[grain + 1] = static_cast<double>(product);
  }
  return reach;
}

Reach steady_reach(const SteadyProblem& problem, double time, Effort effort) {
  const std::vector<double> bound = slowest_grain_bound(problem, time);
  if (time == 0 || std::isinf(time) || problem.grains.count() == 1) {
    return closed_form(bound);
  }
  const std::vector<double> at_once = slowest_grain_bound(problem, 0);
  if (problem.law.has_atoms() &&
      problem.law.quantile({1e-300, 1}) == problem.law.quantile({1, 1e-300})) {
    return certain_reach(problem, time);
  }
  const auto count = static_cast<std::size_t>(std::ranges::find(bound, 0.0) - bound.begin()) - 1;
  Reach reach;
  if (!problem.law.has_atoms()) {
    reach = inverted_reach(problem, count, time, bound, effort);
    tighten(reach, at_once, bound);
  }
  if (reach.error.empty() || std::ranges::max(reach.error) > 2e-4) {
    reach = convolution_bracket(problem, count, time, affordable_cells(problem, count, effort));
    tighten(reach, at_once, bound);
  }
  return reach;
}

} // namespace fissura
