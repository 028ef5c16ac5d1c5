#include "fissura/fit/growth_fit.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include <fmt/core.h>

#include "case_checks.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/special_functions.hpp"
#include "line_fits.hpp"
#include "percentile_interval.hpp"

// Each kind of test is a straight line in logarithms; docs/fitting.md has the relations. Intervals
// come from tests simulated under the fit, with the uncertainty of the scatter itself allowed for.

namespace fissura {
namespace {

constexpr double largest_exponent = 1e4;

/// A line, and for Evans-Wiederhorn the threshold that its abscissa depends on.
struct GrowthLine {
  FittedLine line;
  double threshold = NAN;
};

class GrowthFitter {
public:
  GrowthFitter(const FatigueCase& problem, GrowthLaw law)
      : problem_(problem), has_threshold_(law == GrowthLaw::evans_wiederhorn) {
    for (const FatiguePoint& point : problem.points) {
      logs_.push_back(std::log(point.result));
      if (point.censored) {
        stops_[point.load] =
            std::max(stops_.try_emplace(point.load, logs_.back()).first->second, logs_.back());
      }
    }
  }

  [[nodiscard]] GrowthLine fit() const {
    if (problem_.test != FatigueTest::constant_stress) {
      return least_squares(logs_);
    }
    return {weibull_line(line_points(logs_, NAN))};
  }

  [[nodiscard]] GrowthLine resample(const GrowthLine& best, std::size_t number) const {
    RandomStream random(problem_.seed, Purpose::bootstrap, number);
    if (problem_.test == FatigueTest::constant_stress) {
      return resample_lives(best.line, random);
    }
    // The scatter is drawn first, from its chi-square law, which makes a line's intervals
    // Student's.
    const std::size_t freedom = logs_.size() - (has_threshold_ ? 3 : 2);
    double squares = 0;
    for (std::size_t index = 0; index < freedom; ++index) {
      squares += std::pow(normal_error(random), 2);
    }
    const double deviation =
        best.line.deviation * std::sqrt(static_cast<double>(freedom) / squares);
    std::vector<double> logs;
    for (const FatiguePoint& point : problem_.points) {
      logs.push_back(best.line.at(abscissa(point.load, best.threshold)) +
                     deviation * normal_error(random));
    }
    return least_squares(logs);
  }

  [[nodiscard]] double abscissa(double load, double threshold) const {
    if (problem_.test != FatigueTest::speed) {
      return std::log(load);
    }
    const double ratio = load / problem_.toughness.value_or(1);
    return std::log(has_threshold_ ? (ratio - threshold) / (1 - ratio) : ratio);
  }

private:
  [[nodiscard]] std::vector<LinePoint> line_points(const std::vector<double>& logs,
                                                   double threshold) const {
    std::vector<LinePoint> points;
    for (std::size_t index = 0; index < logs.size(); ++index) {
      const FatiguePoint& point = problem_.points[index];
      points.push_back({abscissa(point.load, threshold), logs[index], point.censored});
    }
    return points;
  }

  /// The threshold is sought in the logarithm of its distance below the lowest K, on ever finer
  /// grids.
  [[nodiscard]] GrowthLine least_squares(const std::vector<double>& logs) const {
    if (!has_threshold_) {
      return {least_squares_line(line_points(logs, NAN))};
    }
    const double toughness = problem_.toughness.value_or(1);
    const double lowest =
        std::ranges::min(problem_.points, {}, &FatiguePoint::load).load / toughness;
    GrowthLine best{{0, 0, HUGE_VAL}};
    double centre = -6;
    for (double step = 1.5; step > 1e-5; step /= 4) {
      const double around = centre;
      for (int index = -4; index <= 4; ++index) {
        const double place = std::min(around + index * step, -1e-6);
        const double threshold = -lowest * std::expm1(place);
        const FittedLine line = least_squares_line(line_points(logs, threshold), 3);
        if (line.deviation < best.line.deviation) {
          best = {line, threshold};
          centre = place;
        }
      }
    }
    return best;
  }

  /// The errors of a simulated fit, in units of its own scatter, have nearly one law whatever the
  /// truth. Tests stop where they did at that stress, or else at the latest run-out of all.
  [[nodiscard]] GrowthLine resample_lives(const FittedLine& best, RandomStream& random) const {
    double latest = stops_.empty() ? HUGE_VAL : -HUGE_VAL;
    for (std::size_t index = 0; index < logs_.size() && !stops_.empty(); ++index) {
      latest = std::max(latest, logs_[index]);
    }
    std::vector<LinePoint> points;
    for (std::size_t index = 0; index < logs_.size(); ++index) {
      const double load = problem_.points[index].load;
      const double stop = std::max(stops_.contains(load) ? stops_.at(load) : latest, logs_[index]);
      const double life = best.at(std::log(load)) + best.deviation * log_weibull_error(random);
      points.push_back({std::log(load), std::min(life, stop), life > stop});
    }
    const FittedLine found = weibull_line(points);
    const double ratio = best.deviation < 1e-9 ? 0 : best.deviation / found.deviation;
    return {{best.intercept - ratio * (found.intercept - best.intercept),
             best.slope - ratio * (found.slope - best.slope)}};
  }

  const FatigueCase& problem_;
  bool has_threshold_;
  std::vector<double> logs_;
  std::map<double, double> stops_; ///< The logarithm of the latest run-out at each stress.
};

/// With B = 2 Kc² / (C Y² (n - 2)), either of the velocity C and the constant B gives the other.
GrowthParameters parameters_of(const FatigueCase& problem, const GrowthLine& found) {
  const FittedLine& line = found.line;
  const double log_strength = std::log(problem.inert_strength.value_or(NAN));
  const auto converted = [&](double one, double exponent) {
    const double ratio = problem.toughness.value_or(NAN) / problem.shape_factor.value_or(NAN);
    return exponent > 2 ? 2 * ratio * ratio / (one * (exponent - 2)) : NAN;
  };
  if (problem.test == FatigueTest::speed) {
    const double velocity = problem.toughness ? std::exp(line.intercept) : NAN;
    if (!std::isnan(found.threshold)) {
      return {line.slope, velocity, found.threshold, NAN};
    }
    const double still = problem.still.empty() ? NAN : std::ranges::max(problem.still);
    return {line.slope, velocity, still / problem.toughness.value_or(NAN),
            converted(velocity, line.slope)};
  }
  const bool dynamic = problem.test == FatigueTest::stress_rate;
  const double n = !dynamic ? -line.slope : line.slope > 0 ? 1 / line.slope - 1 : HUGE_VAL;
  const double log_product = dynamic ? (n + 1) * line.intercept - std::log(n + 1) : line.intercept;
  const double constant = n > 2 ? std::exp(log_product - (n - 2) * log_strength) : NAN;
  return {n, converted(constant, n), NAN, constant};
}

void check_design(const FatigueCase& problem) {
  std::set<double> loads;
  std::size_t results = 0;
  for (const FatiguePoint& point : problem.points) {
    if (!point.censored) {
      loads.insert(point.load);
      ++results;
    }
  }
  const bool curved = problem.law == GrowthLaw::evans_wiederhorn;
  if (loads.size() < (curved ? 4 : 2) || results < (curved ? 5 : 4)) {
    throw InputError(problem.place,
                     fmt::format("there are {} results at {} different loads, run-outs aside; this "
                                 "fit needs at least {}",
                                 results, loads.size(), curved ? "5 at 4" : "4 at 2"));
  }
  if (curved && *loads.rbegin() >= problem.toughness.value_or(0)) {
    throw InputError(problem.place, "the Evans-Wiederhorn speed is infinite at the toughness; "
                                    "leave out that row, or write law = \"power\"");
  }
}

/// The two laws are not nested, so this F-test of one more parameter is only a guide.
std::optional<double> test_for_threshold(const FatigueCase& problem) {
  std::set<double> loads;
  for (const FatiguePoint& point : problem.points) {
    loads.insert(point.load);
  }
  if (problem.test != FatigueTest::speed || !problem.toughness || problem.points.size() < 6 ||
      loads.size() < 4 || *loads.rbegin() >= *problem.toughness) {
    return {};
  }
  const auto freedom = static_cast<double>(problem.points.size() - 3);
  const double straight =
      std::pow(GrowthFitter(problem, GrowthLaw::power).fit().line.deviation, 2) * (freedom + 1);
  const double curved =
      std::pow(GrowthFitter(problem, GrowthLaw::evans_wiederhorn).fit().line.deviation, 2) *
      freedom;
  return curved < straight ? beta_below(freedom / 2, 0.5, curved / straight) : 1;
}

bool is_usable(const GrowthParameters& draw, const GrowthParameters& best) {
  const bool has_velocity = bounds::positive.hold(draw.velocity);
  return draw.exponent >= 0.01 && draw.exponent <= largest_exponent &&
         (has_velocity || std::isnan(best.velocity));
}

} // namespace

Interval GrowthFit::interval(double GrowthParameters::*parameter) const {
  if (parameter == &GrowthParameters::threshold_ratio && law == GrowthLaw::power) {
    const double moving = std::ranges::min(problem.points, {}, &FatiguePoint::load).load;
    return {best.threshold_ratio,
            std::isnan(best.threshold_ratio) ? NAN : moving / problem.toughness.value_or(NAN)};
  }
  std::vector<double> values;
  for (const GrowthParameters& draw : resampled) {
    values.push_back(draw.*parameter);
  }
  const Interval central = percentile_interval(std::move(values), bootstrap_confidence);
  const bool is_unbounded = std::isnan(central.low) && !std::isnan(best.*parameter);
  return is_unbounded ? Interval{0, HUGE_VAL} : central;
}

GrowthFit fit_growth(const FatigueCase& problem) {
  check_case(problem);
  check_design(problem);
  GrowthFit fit{problem};
  fit.threshold_p_value = test_for_threshold(problem);
  fit.law = problem.law.value_or(
      fit.threshold_p_value.value_or(1) < 0.01 ? GrowthLaw::evans_wiederhorn : GrowthLaw::power);
  const GrowthFitter fitter(problem, fit.law);
  const GrowthLine best = fitter.fit();
  fit.best = parameters_of(problem, best);
  fit.scatter = best.line.deviation;
  if (!is_usable(fit.best, fit.best)) {
    throw InputError(problem.place,
                     "these results show no slow growth that the law could describe: speed must "
                     "rise with K, strength with the stress rate, and life must fall with stress; "
                     "check the columns and their units");
  }

  fit.resampled.resize(problem.resamples);
  parallel_for("resampling", problem.resamples, [&](std::size_t number) {
    fit.resampled[number] = parameters_of(problem, fitter.resample(best, number));
  });
  fit.unbounded = static_cast<std::size_t>(std::ranges::count_if(
      fit.resampled, [&](const GrowthParameters& draw) { return !is_usable(draw, fit.best); }));

  const auto [lowest, highest] = std::ranges::minmax(problem.points, {}, &FatiguePoint::load);
  for (int step = 0; step <= 100; ++step) {
    const double load = lowest.load * std::pow(highest.load / lowest.load, step / 100.0);
    fit.curve.push_back({load, std::exp(best.line.at(fitter.abscissa(load, best.threshold)))});
  }
  return fit;
}

} // namespace fissura
