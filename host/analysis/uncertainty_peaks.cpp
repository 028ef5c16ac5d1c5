#include "uncertainty_peaks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fissura/base/sobol.hpp"

namespace fissura {
namespace {

double length_of(const Scores& scores) {
  return std::sqrt(std::inner_product(scores.begin(), scores.end(), scores.begin(), 0.0));
}

Scores scaled(Scores scores, double factor) {
  for (double& score : scores) {
    score *= factor;
  }
  return scores;
}

Scores direction_of(const Scores& scores) {
  const double length = length_of(scores);
  return length > 0 ? scaled(scores, 1 / length) : scores;
}

Scores blend(Scores from, const Scores& to, double share) {
  std::ranges::transform(from, to, from.begin(),
                         [&](double one, double other) { return std::lerp(one, other, share); });
  return from;
}

/// Where the first score along this direction is at its widest.
double farthest_along(const Scores& direction) {
  const auto [least, most] = std::ranges::minmax(direction);
  return widest_score / std::max(most, -least);
}

class PeakSearch {
public:
  PeakSearch(std::size_t dimensions, const LogFailure& log_failure)
      : dimensions_(dimensions), log_failure_(log_failure), best_(at(Scores(dimensions))) {}

  FailurePeaks run() {
    std::vector<FailurePeak> on_axes;
    for (std::size_t side = 0; side < 2 * dimensions_; ++side) {
      Scores axis(dimensions_);
      axis[side / 2] = side % 2 == 0 ? 1 : -1;
      on_axes.push_back(scan(axis));
    }
    if (dimensions_ > 1 && best_.distance() == 0) {
      scan_corners();
    }
    if (best_.height == nothing) {
      return {{}, all_could_be_read_ && dimensions_ <= most_cornered};
    }
    for (int turn = 0; turn < most_turns && dimensions_ > 0 && turn_uphill(); ++turn) {
    }
    FailurePeaks found{{best_}};
    std::ranges::copy_if(on_axes, std::back_inserter(found.peaks),
                         [&](const FailurePeak& other) { return is_apart(other); });
    return found;
  }

private:
  static constexpr double nothing = -HUGE_VAL;
  static constexpr double lesser_peak = 5; ///< One so much lower than the best is of no interest.
  static constexpr double worthwhile_rise = 0.2;
  static constexpr std::size_t most_cornered = 4; ///< With more inputs, corners are sampled.
  static constexpr int most_turns = 5;

  FailurePeak at(const Scores& scores) {
    const double logarithm = log_failure_(scores);
    last_was_read_ = !std::isnan(logarithm);
    all_could_be_read_ = all_could_be_read_ && last_was_read_;
    return {scores, last_was_read_ ? logarithm - std::pow(length_of(scores), 2) / 2 : nothing};
  }

  void keep_if_best(const FailurePeak& peak) {
    if (peak.height > best_.height) {
      best_ = peak;
    }
  }

  /// Comes in from afar. If P rises outwards, each value bounds all nearer ones, and so says how
  /// much nearer a point must be to be of interest.
  FailurePeak scan(const Scores& direction) {
    FailurePeak highest{Scores(dimensions_), nothing};
    const auto reach_of = [&](double log_failure) {
      const double wanted = std::max(best_.height - lesser_peak, highest.height);
      return log_failure > wanted ? std::sqrt(2 * (log_failure - wanted)) : 0;
    };
    for (double radius = std::min(farthest_along(direction), reach_of(0)); radius >= 1;) {
      const FailurePeak here = at(scaled(direction, radius));
      highest = here.height > highest.height ? here : highest;
      const double next = last_was_read_ ? reach_of(here.height + radius * radius / 2) : radius;
      radius = std::min(radius - 1, next);
    }
    keep_if_best(highest);
    return highest;
  }

  void scan_corners() {
    const std::size_t corners = std::size_t{1} << std::min(dimensions_, most_cornered);
    const std::vector<std::vector<double>> points = sobol_points(corners, dimensions_, 1);
    for (std::size_t corner = 0; corner < corners; ++corner) {
      Scores signs(dimensions_);
      for (std::size_t axis = 0; axis < dimensions_; ++axis) {
        const bool up =
            axis < most_cornered ? (corner >> axis) % 2 == 1 : points[corner][axis] > 0.5;
        signs[axis] = up ? 1 : -1;
      }
      scan(direction_of(signs));
    }
  }

  /// Along a direction, from the distance of the best so far.
  FailurePeak climb(const Scores& direction) {
    const double farthest = farthest_along(direction);
    double radius = std::min(best_.distance(), farthest);
    FailurePeak highest = at(scaled(direction, radius));
    const auto moved = [&](double step) {
      if (radius + step < 0 || radius + step > farthest) {
        return false;
      }
      const FailurePeak there = at(scaled(direction, radius + step));
      if (there.height <= highest.height) {
        return false;
      }
      highest = there;
      radius += step;
      return true;
    };
    for (const double step : {0.6, 0.3}) {
      const double way = moved(step) ? step : -step;
      while (moved(way)) {
      }
    }
    return highest;
  }

  /// Of ln P at the best point; one-sided where P is 0 on the other side.
  Scores gradient() {
    constexpr double step = 0.2;
    const double here = best_.height + std::pow(best_.distance(), 2) / 2;
    Scores slopes(dimensions_);
    for (std::size_t axis = 0; axis < dimensions_; ++axis) {
      double sides = 0;
      for (const double change : {step, -step}) {
        Scores there = best_.scores;
        there[axis] += change;
        if (const double logarithm = log_failure_(there); std::isfinite(logarithm)) {
          slopes[axis] += (logarithm - here) / change;
          ++sides;
        }
      }
      slopes[axis] /= std::max(sides, 1.0);
    }
    return slopes;
  }

  /// At a peak z is the gradient of ln P, so the direction is turned towards that, by less and less
  /// until it gains. Returns whether another turn may gain too.
  bool turn_uphill() {
    const double before = best_.height;
    const Scores present = direction_of(best_.scores);
    const Scores uphill =
        dimensions_ == 1 && best_.distance() > 0 ? present : direction_of(gradient());
    for (const double share : {1.0, 0.4, 0.0}) {
      const Scores direction = direction_of(blend(present, uphill, share));
      if (length_of(direction) > 0) {
        keep_if_best(climb(direction));
      }
      if (best_.height > before + worthwhile_rise || dimensions_ == 1) {
        return dimensions_ > 1 && share > 0;
      }
    }
    return false;
  }

  /// Whether a point is higher than the flank of the best peak could be, were ln P concave.
  [[nodiscard]] bool is_apart(const FailurePeak& other) const {
    constexpr double covered_by_plain_draws = 1.5;
    double squares = 0;
    for (std::size_t axis = 0; axis < dimensions_; ++axis) {
      squares += std::pow(other.scores[axis] - best_.scores[axis], 2);
    }
    return other.distance() > covered_by_plain_draws &&
           other.height > best_.height - std::min(squares / 2 - 1, lesser_peak);
  }

  std::size_t dimensions_;
  const LogFailure& log_failure_;
  bool last_was_read_ = true, all_could_be_read_ = true;
  FailurePeak best_;
};

} // namespace

double FailurePeak::distance() const { return length_of(scores); }

FailurePeaks find_failure_peaks(std::size_t dimensions, const LogFailure& log_failure) {
  return PeakSearch(dimensions, log_failure).run();
}

} // namespace fissura
