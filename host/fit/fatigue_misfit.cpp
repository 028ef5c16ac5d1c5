#include "fatigue_misfit.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <span>

#include "fissura/base/roots.hpp"
#include "fissura/base/special_functions.hpp"

namespace fissura {
namespace {

constexpr std::size_t most_load_groups = 12;
/// A group needs this many results to show its scatter.
constexpr std::size_t fewest_for_scatter = 3;

/// Results that scatter less than this were computed, and their residuals are only rounding.
constexpr double least_tested_scatter = 1e-3;

using Samples = std::vector<std::vector<double>>;

double mean_of_sample(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double squares_about(const std::vector<double>& values, double centre) {
  double squares = 0;
  for (const double value : values) {
    squares += (value - centre) * (value - centre);
  }
  return squares;
}

/// The F-test that the samples share a mean, of which so many parameters have been fitted.
double chance_of_unequal_means(const Samples& samples, std::size_t parameters) {
  std::vector<double> all;
  double within = 0;
  for (const std::vector<double>& sample : samples) {
    all.insert(all.end(), sample.begin(), sample.end());
    within += squares_about(sample, mean_of_sample(sample));
  }
  if (samples.size() <= parameters || all.size() < samples.size() + 2 || !(within > 0)) {
    return NAN;
  }
  return beta_below(static_cast<double>(all.size() - samples.size()) / 2,
                    static_cast<double>(samples.size() - parameters) / 2,
                    std::min(within / squares_about(all, mean_of_sample(all)), 1.0));
}

/// Brown and Forsythe's (1974) distances from the median, which keep the test's size for strengths
/// that are not normal. That of the median itself is always 0, and is left out.
std::vector<double> distances_from_median(std::vector<double> values) {
  std::ranges::sort(values);
  const std::size_t middle = values.size() / 2;
  const double median = (values[middle] + values[(values.size() - 1) / 2]) / 2;
  if (values.size() % 2 == 1) {
    values.erase(values.begin() + static_cast<std::ptrdiff_t>(middle));
  }
  for (double& value : values) {
    value = std::abs(value - median);
  }
  return values;
}

struct GroupScatter {
  double load, deviation;
};

void note_extreme_scatters(const std::vector<GroupScatter>& scatters, Misfits& misfits) {
  if (!scatters.empty()) {
    const auto [least, most] = std::ranges::minmax(scatters, {}, &GroupScatter::deviation);
    misfits.tightest_load = least.load;
    misfits.widest_load = most.load;
    misfits.scatter_ratio = most.deviation / least.deviation;
  }
}

/// Each residual is measured against the scatter of the others. Its leverage is left out, which
/// errs towards silence. The low tail of Weibull strengths
/// is about that of Student's law with 7 degrees of freedom.
void find_outlier(const std::vector<double>& residuals, FatigueTest test, std::size_t parameters,
                  Misfits& misfits) {
  constexpr double weibull_tail_freedom = 7;
  if (residuals.size() < parameters + 4) {
    return;
  }
  const auto count = static_cast<double>(residuals.size());
  const double freedom = count - static_cast<double>(parameters) - 1;
  const double squares = squares_about(residuals, 0);
  misfits.outlier = 1;
  for (std::size_t point = 0; point < residuals.size(); ++point) {
    const double own = residuals[point] * residuals[point];
    const double t_squared = freedom * own / std::max(squares - own, 0.0);
    const bool is_weak = test == FatigueTest::stress_rate && residuals[point] < 0;
    const double tail = is_weak ? std::min(freedom, weibull_tail_freedom) : freedom;
    if (const double chance = count * beta_below(tail / 2, 0.5, tail / (tail + t_squared));
        chance < misfits.outlier) {
      misfits.outlier = chance;
      misfits.furthest = point;
    }
  }
}

/// The lives of one group, as `z = ln(life/scale) × modulus` under the fitted line.
struct LifeGroup {
  std::vector<double> scores;
  double failures = 0;
  double failed_sum = 0;

  /// With its own best scale, and a modulus so many times the line's.
  [[nodiscard]] double likelihood(double ratio) const {
    return failures * std::log(ratio) + ratio * (failed_sum - failures * top()) -
           failures * std::log(moments(ratio).first);
  }
  [[nodiscard]] double likelihood_slope(double ratio) const {
    const auto [sum, weighted] = moments(ratio);
    return failures / ratio + failed_sum - failures * weighted / sum;
  }

private:
  [[nodiscard]] double top() const { return std::ranges::max(scores); }
  [[nodiscard]] std::pair<double, double> moments(double ratio) const {
    const double highest = top();
    std::pair<double, double> sums;
    for (const double score : scores) {
      const double weight = std::exp(ratio * (score - highest));
      sums = {sums.first + weight, sums.second + weight * score};
    }
    return sums;
  }
};

/// The ratio of moduli that some groups would share.
double likeliest_modulus_ratio(std::span<const LifeGroup> groups) {
  constexpr Interval ratios{1e-2, 1e3};
  const auto slope = [&](double ratio) {
    double sum = 0;
    for (const LifeGroup& group : groups) {
      sum += group.likelihood_slope(ratio);
    }
    return sum * ratio;
  };
  if (slope(ratios.high) >= 0) {
    return ratios.high;
  }
  return slope(ratios.low) <= 0 ? ratios.low
                                : find_positive_root(slope, ratios.low, ratios.high, 1e-2);
}

void compare_moduli(const std::vector<LifeGroup>& groups, const std::vector<double>& stresses,
                    Misfits& misfits) {
  if (groups.size() < 2) {
    return;
  }
  const double shared = likeliest_modulus_ratio(groups);
  std::vector<GroupScatter> scatters;
  double statistic = 0;
  for (std::size_t group = 0; group < groups.size(); ++group) {
    const double own = likeliest_modulus_ratio({&groups[group], 1});
    statistic += 2 * (groups[group].likelihood(own) - groups[group].likelihood(shared));
    scatters.push_back({stresses[group], 1 / own});
  }
  misfits.scatter =
      chi_square_tail(std::max(statistic, 0.0), static_cast<double>(groups.size() - 1));
  note_extreme_scatters(scatters, misfits);
}

} // namespace

double Misfits::least() const { return std::fmin(shape, std::fmin(scatter, outlier)); }

int Misfits::count() const {
  return static_cast<int>(std::ranges::count_if(std::array{shape, scatter, outlier},
                                                [](double one) { return !std::isnan(one); }));
}

LoadGroups group_by_load(const std::vector<FatiguePoint>& points, std::size_t parameters) {
  constexpr std::size_t usual_size = 5;
  std::vector<std::size_t> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t point) { return points[point].load; });
  const auto in_groups_of = [&](double size) {
    LoadGroups groups;
    for (std::size_t rank = 0; rank < order.size(); ++rank) {
      const bool is_due =
          static_cast<double>(rank) + 0.5 > size * static_cast<double>(groups.size());
      if (rank == 0 || (is_due && points[order[rank]].load > points[order[rank - 1]].load)) {
        groups.emplace_back();
      }
      groups.back().push_back(order[rank]);
    }
    return groups;
  };
  LoadGroups each = in_groups_of(0);
  if (each.size() <= std::min(most_load_groups, points.size() / 2)) {
    return each;
  }
  const std::size_t count =
      std::clamp(points.size() / usual_size, parameters + 1, most_load_groups);
  return in_groups_of(static_cast<double>(points.size()) / static_cast<double>(count));
}

Misfits misfits_of_curve(const FatigueCase& problem, const FatigueCurve& curve,
                         std::size_t parameters) {
  Misfits misfits;
  if (curve.line.deviation < least_tested_scatter) {
    return misfits;
  }
  std::vector<double> residuals;
  residuals.reserve(problem.points.size());
  for (const FatiguePoint& point : problem.points) {
    residuals.push_back((std::log(point.result) - curve.at(point.load)) /
                        curve.spread_at(point.load));
  }
  Samples samples;
  Samples distances;
  std::vector<GroupScatter> scatters;
  for (const std::vector<std::size_t>& group : group_by_load(problem.points, parameters)) {
    std::vector<double>& sample = samples.emplace_back();
    for (const std::size_t point : group) {
      sample.push_back(residuals[point]);
    }
    if (sample.size() > fewest_for_scatter) {
      distances.push_back(distances_from_median(sample));
      const double variance =
          squares_about(sample, mean_of_sample(sample)) / static_cast<double>(sample.size() - 1);
      scatters.push_back({problem.points[group[group.size() / 2]].load, std::sqrt(variance)});
    }
  }
  misfits.shape = chance_of_unequal_means(samples, parameters);
  misfits.scatter = chance_of_unequal_means(distances, 1);
  note_extreme_scatters(scatters, misfits);
  find_outlier(residuals, problem.test, parameters, misfits);
  return misfits;
}

Misfits misfits_of_lives(const std::vector<LinePoint>& points, const FittedLine& line,
                         const LoadGroups& groups) {
  Misfits misfits;
  if (!(line.deviation >= least_tested_scatter)) {
    return misfits;
  }
  std::vector<LifeGroup> telling;
  std::vector<double> stresses;
  double deviance = 0;
  misfits.outlier = 1;
  for (const std::vector<std::size_t>& group : groups) {
    LifeGroup lives;
    double expected = 0; // The hazards add up to the failures to be expected.
    for (const std::size_t index : group) {
      const LinePoint& point = points[index];
      const double score = (point.y - line.at(point.x)) / line.deviation * log_weibull_deviation -
                           std::numbers::egamma;
      const double hazard = std::exp(score);
      lives.scores.push_back(score);
      lives.failures += point.censored ? 0 : 1;
      lives.failed_sum += point.censored ? 0 : score;
      expected += hazard;
      const double tail = std::min(std::exp(-hazard), point.censored ? 1 : -std::expm1(-hazard));
      if (const double chance = 2 * tail * static_cast<double>(points.size());
          chance < misfits.outlier) {
        misfits.outlier = chance;
        misfits.furthest = index;
      }
    }
    const double seen = lives.failures;
    deviance += 2 * (expected - seen + (seen > 0 ? seen * std::log(seen / expected) : 0));
    if (seen >= fewest_for_scatter) {
      telling.push_back(std::move(lives));
      stresses.push_back(std::exp(points[group[group.size() / 2]].x));
    }
  }
  if (groups.size() > 2) {
    misfits.shape =
        chi_square_tail(std::max(deviance, 0.0), static_cast<double>(groups.size() - 2));
  }
  compare_moduli(telling, stresses, misfits);
  return misfits;
}

} // namespace fissura
