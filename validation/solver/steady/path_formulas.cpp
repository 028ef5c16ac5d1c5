#include "path_formulas.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/base/quadrature.hpp"
#include "fissura/model/loaded_crack.hpp"

namespace fissura {
namespace {

/// Under one K, the first grain breaks with the chance F, and those that do not are a Poisson
/// process. If grains are alike, the first decides for all.
enum class LaterGrains : bool { independent, alike };

std::vector<double> poisson_reach(const SteadyProblem& problem, double k, LaterGrains later) {
  const Grains& grains = problem.grains;
  const Tails tails = problem.tails(std::max(0.0, k));
  std::vector<double> reach = started_beyond(grains);
  long double moved = 0;
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    moved += grains.start_chance(grain) * tails.below;
    if (later == LaterGrains::independent) {
      moved *=
          std::exp(-static_cast<long double>(grains.length(grain)) * tails.above / grains.size);
    }
    reach[grain + 1] = std::min(static_cast<double>(moved + reach[grain + 1]), 1.0);
  }
  return reach;
}

} // namespace

std::vector<double> integral_formula(const Crack& crack, const SteadyProblem& problem,
                                     const PerLoad& factors, double ratio) {
  const Grains& grains = problem.grains;
  static const std::vector<QuadraturePoint> short_rule = gauss_rule(2);
  static const std::vector<QuadraturePoint> long_rule = gauss_rule(6);
  const LoadedCrack loaded(crack, factors);
  const auto log_crossed = [&](double x) {
    const Tails tails = problem.tails(std::max(0.0, ratio * loaded.at(x)));
    return tails.above < 0.5 ? std::log1p(-tails.above) : std::log(tails.below);
  };
  return reach_by_product(grains, [&](std::size_t grain) {
    const std::vector<double> points = loaded.corners(grains.edges[grain], grains.edges[grain + 1]);
    double sum = 0;
    for (std::size_t piece = 0; piece + 1 < points.size(); ++piece) {
      const double from = std::abs(loaded.at(points[piece]));
      const double to = std::abs(loaded.at({points[piece + 1], PathPoint::Side::before}));
      // An indentation's K is infinite at 0, and NaN there under no load.
      const double change =
          from < to || to < from ? 1 - std::min(from, to) / std::max(from, to) : 0;
      const int splits = 1 + static_cast<int>(change * 100);
      const double width = (points[piece + 1] - points[piece]) / splits;
      for (int split = 0; split < splits; ++split) {
        const double start = points[piece] + split * width;
        sum += integrate(change < 3e-4 ? short_rule : long_rule, start, start + width, log_crossed);
      }
    }
    return std::exp(static_cast<long double>(sum) / grains.size);
  });
}

// Every grain that covers the line up to an edge must break. Its K lies between the least and the
// largest on the whole path, and a finite time between 0 and endurance.
Reach among_poisson_grains(const Crack& crack, const SteadyProblem& problem,
                           const FactorRange& factors, double time) {
  const Grains& grains = problem.grains;
  const double endurance = problem.growth.crossable_ratio(grains.size, infinity);
  double least = infinity;
  double largest = -infinity;
  for (const PerLoad& corner : factors.corners()) {
    least = std::min(least, LoadedCrack(crack, corner).smallest(crack.start, crack.end));
    largest = std::max(largest, LoadedCrack(crack, corner).largest(crack.start, crack.end));
  }
  const double most_time = time > 0 ? endurance : 1;
  const std::vector<double> lower =
      poisson_reach(problem, least * (std::isinf(time) ? endurance : 1), LaterGrains::independent);
  // At time 0 and at endurance, correlation only helps a crack through, by Slepian's inequality.
  const LaterGrains at_best =
      problem.correlation == nullptr ? LaterGrains::independent : LaterGrains::alike;
  std::vector<double> upper = poisson_reach(problem, largest * most_time, at_best);

  // A grain that feels its least K feels no more than the largest so far.
  if (crack.loads.empty() && !crack.sizes && factors.low[0] >= 0 && least < largest &&
      at_best == LaterGrains::independent) {
    const LoadedCrack loaded(crack, factors.high);
    double so_far = 0;
    for (std::size_t edge = 1; edge < grains.edges.size(); ++edge) {
      so_far = std::max(so_far, loaded.largest(grains.edges[edge - 1], grains.edges[edge]));
      const Tails tails = problem.tails(so_far * most_time);
      upper[edge] =
          tails.below * std::exp(-(grains.edges[edge] - crack.start) * tails.above / grains.size);
    }
  }
  return reach_between(lower, upper, lower == upper ? Method::closed_form : Method::bounds);
}

} // namespace fissura
