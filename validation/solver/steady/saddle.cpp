// Each edge has a saddle point of its own. But one pass along the path gives L and its derivatives
// for all edges at one p. So passes are made at rising values of `u = p t`, and an edge is settled
// between the two at which `u - 1 - D` changes sign.

#include "saddle.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "grain_moments.hpp"

namespace fissura {
namespace {

/// From one pass to the next. The interpolation between them then errs by about 1e-4 of P.
constexpr double pass_ratio = 1.26;
constexpr TiltedMoments nothing_moved{-infinity};

/// With the tips that start at an edge, whose time is 0.
TiltedMoments with_starts(const TiltedMoments& moved, double chance) {
  if (chance == 0) {
    return moved;
  }
  const double larger = std::max(moved.log_transform, std::log(chance));
  const double earlier = std::exp(moved.log_transform - larger);
  const double sum = earlier + std::exp(std::log(chance) - larger);
  const double share = earlier / sum;
  return {larger + std::log(sum), share * moved.mean,
          share * (moved.variance + (1 - share) * moved.mean * moved.mean)};
}

/// `V = variance - D`, so that `1 + V/(1 + D)` is `(1 + variance)/(1 + D)`.
double saddle_value(const TiltedMoments& at_saddle) {
  const double d = at_saddle.mean;
  int sign = 0; // `std::lgamma` would write it to a global.
  return std::exp(at_saddle.log_transform + (d + 0.5) * std::log1p(d) - lgamma_r(1 + d, &sign) -
                  0.5 * std::log1p(at_saddle.variance));
}

/// L between two passes, as the quintic in u that has its value and two derivatives at both.
class BetweenPasses {
public:
  BetweenPasses(double first_u, const TiltedMoments& first, const TiltedMoments& second)
      : first_u_(first_u) {
    // The derivatives are with respect to the share of the way from one to the other.
    constexpr double step = pass_ratio - 1;
    constexpr double step_back = step / pass_ratio;
    const double slope = -first.mean * step;
    const double bend = first.variance * step * step;
    const double rise_left = second.log_transform - first.log_transform - slope - bend / 2;
    const double slope_left = -second.mean * step_back - slope - bend;
    const double bend_left = second.variance * step_back * step_back - bend;
    terms_ = {first.log_transform,
              slope,
              bend / 2,
              10 * rise_left - 4 * slope_left + bend_left / 2,
              -15 * rise_left + 7 * slope_left - bend_left,
              6 * rise_left - 3 * slope_left + bend_left / 2};
  }

  /// By Newton's method on `1 - (1 + D)/u`, whose slope in u is `(1 + variance)/u²`.
  [[nodiscard]] TiltedMoments at_saddle() const {
    constexpr int most_steps = 8;
    constexpr double close_enough = 1e-7;
    double u = first_u_;
    TiltedMoments here = at(u);
    for (int step = 0; step < most_steps && std::abs(u - 1 - here.mean) > close_enough; ++step) {
      u -= u * (u - 1 - here.mean) / (1 + here.variance);
      u = std::clamp(u, first_u_, pass_ratio * first_u_);
      here = at(u);
    }
    here.mean = u - 1;
    return here;
  }

private:
  [[nodiscard]] TiltedMoments at(double u) const {
    const double width = (pass_ratio - 1) * first_u_;
    const double share = (u - first_u_) / width;
    double value = 0;
    double slope = 0;
    double bend = 0;
    for (std::size_t power = terms_.size(); power-- > 0;) {
      bend = bend * share + 2 * slope;
      slope = slope * share + value;
      value = value * share + terms_[power];
    }
    const double scale = u / width;
    return {value, -slope * scale, std::max(bend * scale * scale, 0.0)};
  }

  double first_u_;
  std::array<double, 6> terms_{};
};

/// The grains up to the last that can be reached, by their values of K.
class SaddlePath {
public:
  SaddlePath(const SteadyProblem& problem, double time, std::size_t count)
      : problem_(problem), time_(time), places_(count, blocked) {
    const Grains& grains = problem.grains;
    const std::vector<double> toughest = toughest_in_time(problem, time);
    for (std::size_t grain = 0; grain < count; ++grain) {
      // Tips may start beyond a grain that stops all those before it.
      if (grains.starts.empty() || problem.tails(toughest[grain]).below > negligible_reach) {
        values_.push_back(problem.k(grain));
        places_[grain] = 0;
      }
    }
    std::ranges::sort(values_);
    values_.erase(std::unique(values_.begin(), values_.end()), values_.end());
    for (std::size_t grain = 0; grain < count; ++grain) {
      if (places_[grain] != blocked) {
        places_[grain] = static_cast<std::size_t>(
            std::ranges::lower_bound(values_, problem.k(grain)) - values_.begin());
      }
    }
  }

  /// By edge, for the tips that have moved there.
  [[nodiscard]] std::vector<TiltedMoments> pass(double p) const {
    const Grains& grains = problem_.grains;
    const std::vector<TiltedMoments> whole =
        grain_moments(problem_, grains.size, p, time_, values_);
    std::vector<TiltedMoments> moved(places_.size() + 1, nothing_moved);
    for (std::size_t grain = 0; grain < places_.size(); ++grain) {
      if (places_[grain] == blocked) {
        continue;
      }
      TiltedMoments own = whole[places_[grain]];
      if (grains.length(grain) != grains.size) {
        own = grain_moments(problem_, grains.last_size, p, time_, std::array{problem_.k(grain)})[0];
      }
      moved[grain + 1] = with_starts(moved[grain], grains.start_chance(grain)) + own;
    }
    return moved;
  }

private:
  static constexpr std::size_t blocked = SIZE_MAX;

  const SteadyProblem& problem_;
  double time_;
  std::vector<double> values_;
  std::vector<std::size_t> places_;
};

} // namespace

std::vector<double> saddle_formula(const SteadyProblem& problem, double time) {
  std::vector<double> bound = slowest_grain_bound(problem, time);
  const auto count = static_cast<std::size_t>(std::ranges::find(bound, 0.0) - bound.begin()) - 1;
  if (time == 0 || std::isinf(time) || count == 0) { // Then D is 0, and P is e^L.
    return bound;
  }
  const SaddlePath path(problem, time, count);
  std::vector<double> reach = started_beyond(problem.grains);
  std::vector<std::size_t> open(count);
  std::iota(open.begin(), open.end(), 1);
  std::vector<TiltedMoments> first = path.pass(1 / time);
  const double least_log = std::log(negligible_reach);
  for (double u = 1; !open.empty(); u *= pass_ratio) {
    const double next_u = pass_ratio * u;
    std::vector<TiltedMoments> second = path.pass(next_u / time);
    std::erase_if(open, [&](std::size_t edge) {
      if (!(first[edge].log_transform + u > least_log)) { // Chernoff's bound on the probability.
        return true;
      }
      if (next_u < 1 + second[edge].mean) {
        return false;
      }
      const double moved = saddle_value(BetweenPasses(u, first[edge], second[edge]).at_saddle());
      reach[edge] = std::min(reach[edge] + moved, 1.0);
      return true;
    });
    first = std::move(second);
  }
  return reach;
}

} // namespace fissura
