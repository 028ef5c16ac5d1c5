#include "fissura/fit/weibull_fit.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <map>

#include "case_checks.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/random_stream.hpp"
#include "fissura/base/require.hpp"
#include "fissura/input/text.hpp"
#include "percentile_interval.hpp"
#include "weibull_likelihood.hpp"

namespace fissura {
namespace {

/// The fitted modulus over the true one, and the modulus times the error of the log scale, have
/// laws that depend on the sample size alone (Thoman, Bain and Antle), so they are simulated once.
void pivotal_bounds(WeibullFit& fit) {
  const std::size_t size = fit.failures;
  const std::size_t trials = std::clamp<std::size_t>(2000000 / size, 4000, 40000);
  std::vector<double> ratios(trials);
  std::vector<double> shifts(trials);
  parallel_for("simulating", trials, [&](std::size_t trial) {
    RandomStream random(1, Purpose::weibull_pivots, trial);
    std::vector<LogStrength> logs(size);
    for (LogStrength& log : logs) {
      log = {std::log(-std::log(random.uniform())), false};
    }
    const WeibullProfile found = most_likely_weibull(logs);
    ratios[trial] = found.modulus;
    shifts[trial] = found.modulus * found.log_scale;
  });
  const Interval ratio = percentile_interval(std::move(ratios), fit.confidence);
  const Interval shift = percentile_interval(std::move(shifts), fit.confidence);
  fit.modulus_bounds = {fit.modulus / ratio.high, fit.modulus / ratio.low};
  fit.scale_bounds = {fit.scale * std::exp(-shift.high / fit.modulus),
                      fit.scale * std::exp(-shift.low / fit.modulus)};
  fit.bounds_method = "simulated pivots";
}

void information_bounds(WeibullFit& fit) {
  const auto failures = static_cast<double>(fit.failures);
  double first = 0;
  double second = 0;
  for (const Measurement& measurement : fit.data.measurements) {
    const double z = fit.modulus * std::log(measurement.value / fit.scale);
    first += z * std::exp(z);
    second += z * z * std::exp(z);
  }
  const double determinant = failures * (failures + second) - first * first;
  const double z = standard_normal_quantile((1 + fit.confidence) / 2);
  const double modulus_ratio = std::exp(z * std::sqrt(failures / determinant));
  const double scale_ratio =
      std::exp(z * std::sqrt((failures + second) / determinant) / fit.modulus);
  fit.modulus_bounds = {fit.modulus / modulus_ratio, fit.modulus * modulus_ratio};
  fit.scale_bounds = {fit.scale / scale_ratio, fit.scale * scale_ratio};
  fit.bounds_method = "observed information, approximate";
}

WeibullFit fit_all(WeibullData data, double confidence) {
  std::ranges::sort(data.measurements, {},
                    [](const Measurement& one) { return std::pair(one.value, one.censored); });
  WeibullFit fit{std::move(data)};
  std::vector<LogStrength> logs;
  std::vector<double> failure_logs;
  for (const Measurement& measurement : fit.data.measurements) {
    logs.push_back({std::log(measurement.value), measurement.censored});
    if (!measurement.censored) {
      failure_logs.push_back(logs.back().value);
    }
  }
  fit.failures = failure_logs.size();
  if (fit.failures < 3 || failure_logs.back() - failure_logs.front() < 1e-9) {
    throw InputError(fmt::format("there are {} failures; a fit needs at least 3, and not all equal",
                                 fit.failures));
  }
  const auto failures = static_cast<double>(fit.failures);
  const WeibullProfile found = most_likely_weibull(logs);
  fit.modulus = found.modulus;
  fit.scale = std::exp(found.log_scale);
  fit.confidence = confidence;
  // Ross's factor; a test compares it with simulation.
  fit.unbiased_modulus = fit.modulus * (failures - 2) / (failures - 0.68);
  if (fit.failures == logs.size() && fit.failures <= 1000) {
    pivotal_bounds(fit);
  } else {
    information_bounds(fit);
  }
  return fit;
}

/// Origins compete: a specimen that broke from one outlasted all the others (ASTM C1239).
WeibullPopulation fit_population(const WeibullFit& all, const std::string& origin) {
  WeibullData own{all.data.label, all.data.measurements};
  WeibullPopulation population{origin};
  std::vector<double> failures;
  for (Measurement& measurement : own.measurements) {
    measurement.censored =
        measurement.censored || lower_case(measurement.origin) != lower_case(origin);
    if (!measurement.censored) {
      failures.push_back(measurement.value);
    }
  }
  population.failures = failures.size();
  if (failures.size() >= 3 && std::log(failures.back() / failures.front()) >= 1e-9) {
    population.fit.push_back(fit_all(std::move(own), all.confidence));
  }
  return population;
}

} // namespace

WeibullFit fit_weibull(WeibullData data, double confidence) {
  // Bounds that are narrower than the program offers are sound too.
  require_within("confidence", confidence,
                 {bounds::fraction.low, weibull_confidences.high,
                  "above 0 and at most 0.999, like 0.95 for 95 %"});
  if (!std::ranges::all_of(data.measurements, [](const Measurement& measurement) {
        return bounds::finite_positive.hold(measurement.value);
      })) { // Before they are sorted, which NaN would upset.
    throw InputError("a Weibull law needs finite values above 0");
  }
  WeibullFit fit = fit_all(std::move(data), confidence);
  std::map<std::string, std::string> origins; // By their lower case.
  for (const Measurement& measurement : fit.data.measurements) {
    if (!measurement.censored) {
      origins.try_emplace(lower_case(measurement.origin), measurement.origin);
    }
  }
  if (origins.size() > 20) {
    throw InputError("there are over 20 different origins; name each population in one way, or "
                     "ignore that column");
  }
  if (origins.size() > 1 || !origins.contains("")) {
    for (const auto& [key, origin] : origins) {
      fit.populations.push_back(fit_population(fit, origin));
    }
  }
  return fit;
}

} // namespace fissura
