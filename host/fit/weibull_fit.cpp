#include "fissura/fit/weibull_fit.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/core.h>

#include "case_checks.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/random_stream.hpp"
#include "fissura/base/require.hpp"
#include "fissura/input/text.hpp"
#include "percentile_interval.hpp"
#include "plotted_failures.hpp"
#include "weibull_inference.hpp"
#include "weibull_known_modulus.hpp"
#include "weibull_series.hpp"

namespace fissura {
namespace {

constexpr std::uint64_t weibull_seed = 1;
/// Beyond these, the laws for large samples serve.
constexpr std::size_t most_simulated_failures = 300;
constexpr std::size_t most_pivotal_failures = 1000;

constexpr std::size_t brief_weibull_trials = 400;
/// Enough for the test of fit to reach p = 0.001.
constexpr std::size_t straightness_trials = 2000;

bool is_complete(const WeibullFit& fit) {
  return std::ranges::none_of(fit.data.measurements, [](const Measurement& measurement) {
    return measurement.censored || measurement.survived;
  });
}

std::size_t weibull_trials(const WeibullFit& fit, WeibullEffort effort) {
  if (fit.failures > most_simulated_failures) {
    return 0;
  }
  if (effort == WeibullEffort::brief) {
    return is_complete(fit) ? 0 : brief_weibull_trials;
  }
  // The mean that gives the bias is the noisier, the fewer the failures.
  return is_complete(fit) ? straightness_trials
                          : std::clamp<std::size_t>(60000 / fit.failures, 4000, 10000);
}

/// The fitted modulus over the true one, and the modulus times the error of the log scale, have
/// laws that depend on the sample size alone (Thoman, Bain and Antle), so they are simulated once.
void pivotal_bounds(WeibullFit& fit, WeibullEffort effort) {
  const std::size_t size = fit.failures;
  const std::size_t trials = std::clamp<std::size_t>(2000000 / size, 4000, 40000) /
                             (effort == WeibullEffort::brief ? 10 : 1);
  std::vector<double> ratios(trials, NAN);
  std::vector<double> shifts(trials, NAN);
  parallel_for("simulating", trials, [&](std::size_t trial) {
    RandomStream random(weibull_seed, Purpose::weibull_pivots, trial);
    BracketSeries series{std::vector<Bracket>(size)};
    for (Bracket& bracket : series.brackets) {
      bracket.low = bracket.high = std::log(-std::log(random.uniform()));
    }
    if (const auto found = most_likely_weibull({&series, 1}, 1)) {
      ratios[trial] = found->modulus;
      shifts[trial] = found->modulus * found->log_scale;
    }
  });
  const Interval ratio = percentile_interval(std::move(ratios), fit.confidence);
  const Interval shift = percentile_interval(std::move(shifts), fit.confidence);
  fit.modulus_bounds = {fit.modulus / ratio.high, fit.modulus / ratio.low};
  fit.scale_bounds = {fit.scale * std::exp(-shift.high / fit.modulus),
                      fit.scale * std::exp(-shift.low / fit.modulus)};
  fit.bounds_method = "simulated pivots";
}

void check_measurements(const std::vector<Measurement>& measurements) {
  for (const Measurement& measurement : measurements) {
    require(bounds::finite_positive.hold(measurement.value),
            "a Weibull law needs finite values above 0");
    const double survived = measurement.survived.value_or(0);
    require(survived >= 0 && survived < measurement.value,
            "the last value that a specimen survived must be from 0 to below the one at which it "
            "was found broken");
  }
}

/// A specimen that broke from another cause, somewhere in a bracket, is censored at the median of
/// that bracket under the law of all failures. Either end would bias the fit.
void place_other_causes(std::vector<Measurement>& measurements) {
  const auto is_unplaced = [](const Measurement& one) { return one.censored && one.survived; };
  if (std::ranges::none_of(measurements, is_unplaced)) {
    return;
  }
  std::vector<Measurement> any_cause = measurements;
  for (Measurement& measurement : any_cause) {
    measurement.censored = measurement.censored && !measurement.survived;
  }
  const BracketSeries series{brackets_of(any_cause)};
  const std::optional<WeibullEstimate> law = most_likely_weibull({&series, 1});
  if (!law) {
    throw InputError("too few specimens broke to place those of other origins between their "
                     "inspections; list each as a run-out, at the last value that it survived");
  }
  const auto risk_at = [&](double value) {
    return std::exp(law->modulus * (std::log(value) - law->log_scale));
  };
  for (Measurement& measurement : measurements) {
    if (is_unplaced(measurement)) {
      const double low = risk_at(measurement.survived.value_or(0));
      const double median = low - std::log1p(std::expm1(low - risk_at(measurement.value)) / 2);
      measurement.value = std::exp(law->log_scale + std::log(median) / law->modulus);
      measurement.survived.reset();
    }
  }
}

/// The data, checked and in order, with nothing known of their law.
WeibullFit unfitted_weibull(WeibullData data, double confidence) {
  // Bounds that are narrower than the program offers are sound too.
  require_within("confidence", confidence,
                 {bounds::fraction.low, weibull_confidences.high,
                  "above 0 and at most 0.999, like 0.95 for 95 %"});
  check_measurements(data.measurements); // Before they are sorted, which NaN would upset.
  place_other_causes(data.measurements);
  std::ranges::sort(data.measurements, {},
                    [](const Measurement& one) { return std::pair(one.value, one.censored); });
  const auto failures = static_cast<std::size_t>(
      std::ranges::count(data.measurements, false, &Measurement::censored));
  return {std::move(data), failures, NAN, NAN, NAN, confidence, {NAN, NAN}, {NAN, NAN}};
}

/// By their lower case.
std::map<std::string, std::string> origins_of(const WeibullFit& fit) {
  std::map<std::string, std::string> origins;
  for (const Measurement& measurement : fit.data.measurements) {
    if (!measurement.censored) {
      origins.try_emplace(lower_case(measurement.origin), measurement.origin);
    }
  }
  constexpr std::size_t most_origins = 20;
  if (origins.size() > most_origins) {
    throw InputError("there are over 20 different origins; name each population in one way, or "
                     "ignore that column");
  }
  return origins;
}

/// Origins compete: a specimen that broke from one outlasted all the others (ASTM C1239).
WeibullPopulation fit_population(const WeibullFit& all, const std::string& origin) {
  WeibullData own = all.data;
  for (Measurement& measurement : own.measurements) {
    measurement.censored =
        measurement.censored || lower_case(measurement.origin) != lower_case(origin);
  }
  WeibullFit fit = fit_weibull_series(std::move(own), all.confidence, WeibullEffort::full);
  WeibullPopulation population{origin, fit.failures};
  if (!std::isnan(fit.modulus)) {
    population.fit.push_back(std::move(fit));
  }
  return population;
}

void add_populations(WeibullFit& fit) {
  const std::map<std::string, std::string> origins = origins_of(fit);
  if (origins.size() == 1 && origins.contains("")) {
    return;
  }
  for (const auto& [key, origin] : origins) {
    fit.populations.push_back(fit_population(fit, origin));
  }
  if (origins.size() == 1) {
    return;
  }
  if (fit.review.lack_of_fit_p.value_or(1) < misfit_level) { // Its warning comes first.
    fit.review.warnings.front() =
        "all failures as one do not follow a Weibull law; use the fits of the origins";
  }
  for (const WeibullPopulation& population : fit.populations) {
    for (const WeibullFit& own : population.fit) {
      for (const std::string& warning : own.review.warnings) {
        fit.review.warnings.push_back("for origin " + in_quotes(population.name) + ", " + warning);
      }
    }
  }
}

/// Where the data give a modulus of their own, the assumed one is held against it.
FitReview review_of_assumed_modulus(const WeibullFit& fit, const BracketSeries& series) {
  const std::optional<WeibullEstimate> best = most_likely_weibull({&series, 1});
  if (!best) {
    return {.test = "none, as too few specimens broke",
            .warnings = {"these data cannot check the assumed modulus, and the scale's bounds hold "
                         "only if it is right; try the lowest and the highest that are credible"}};
  }
  const WeibullInference inference({&series, 1}, *best, weibull_trials(fit, WeibullEffort::full),
                                   weibull_seed);
  const double modulus_p = inference.modulus_p(fit.modulus);
  const std::optional<double> straight_p = inference.straightness_p();
  FitReview review{modulus_p, "whether the data have the assumed modulus, by likelihood ratio"};
  if (straight_p) {
    review = {worse_of_two_tests(modulus_p, *straight_p),
              "whether the Weibull plot is straight and has the assumed modulus, by likelihood "
              "ratios"};
  }
  if (review.lack_of_fit_p >= misfit_level) {
    return review;
  }
  if (straight_p && *straight_p < modulus_p) {
    review.warnings = review_of_straightness(straight_p).warnings;
  } else {
    review.warnings = {fmt::format("the data contradict the assumed modulus, and have one of about "
                                   "{:.2g}; fit them without it",
                                   best->modulus)};
  }
  return review;
}

} // namespace

WeibullFit fit_weibull_series(WeibullData data, double confidence, WeibullEffort effort) {
  WeibullFit fit = unfitted_weibull(std::move(data), confidence);
  const BracketSeries series{brackets_of(fit.data.measurements)};
  const std::optional<WeibullEstimate> best = most_likely_weibull({&series, 1});
  if (!best) {
    return fit;
  }
  fit.modulus = best->modulus;
  fit.scale = std::exp(best->log_scale);
  const std::size_t trials = weibull_trials(fit, effort);
  const WeibullInference inference({&series, 1}, *best, trials, weibull_seed);
  if (is_complete(fit) && fit.failures <= most_pivotal_failures) {
    pivotal_bounds(fit, effort);
  } else {
    fit.modulus_bounds = inference.modulus_bounds(confidence);
    fit.scale_bounds = inference.scale_bounds(confidence);
    fit.bounds_method = trials > 0 ? "simulated likelihood ratio" : "likelihood ratio, approximate";
  }
  if (is_complete(fit) || trials == 0) { // Ross's factor; a test compares it with simulation.
    const auto failures = static_cast<double>(fit.failures);
    fit.unbiased_modulus = fit.modulus * (failures - 2) / (failures - 0.68);
  } else if (!inference.is_too_coarse()) {
    fit.unbiased_modulus = fit.modulus / inference.modulus_bias();
  }
  if (effort == WeibullEffort::full) {
    fit.review = review_of_straightness(inference.straightness_p());
    if (inference.is_too_coarse()) {
      fit.review.warnings.emplace_back(coarse_brackets_warning);
    }
  }
  return fit;
}

std::string why_no_weibull_fit(const WeibullFit& fit) {
  if (fit.failures < least_weibull_failures || !has_brackets(fit)) {
    return fmt::format("there are {} failures; a fit needs at least 3, and not all equal",
                       fit.failures);
  }
  if (shows_scatter(brackets_of(fit.data.measurements))) {
    return "specimens were found broken no more often at higher values, which gives no modulus; "
           "test over a wider range";
  }
  return "no specimen survived more than another was found broken at, which gives no modulus; "
         "inspect at closer values";
}

WeibullFit fit_weibull(WeibullData data, double confidence) {
  WeibullFit fit = fit_weibull_series(std::move(data), confidence, WeibullEffort::full);
  if (fit.failures == 0 && !fit.data.measurements.empty()) {
    fit.survived_levels = survived_levels(fit.data.measurements, confidence);
    fit.bounds_method = "the binomial law";
    fit.review = {.test = "none, as nothing broke",
                  .warnings = {"nothing broke, so there is no modulus and no scale; to bound the "
                               "scale, assume a modulus with --modulus, or modulus= in Python"}};
    return fit;
  }
  if (std::isnan(fit.modulus)) {
    throw InputError(
        why_no_weibull_fit(fit) +
        ". To get the scale alone, assume a modulus with --modulus, or modulus= in Python");
  }
  add_populations(fit);
  return fit;
}

WeibullFit fit_weibull_scale(WeibullData data, double modulus, double confidence) {
  require_within("modulus", modulus, assumed_moduli);
  require(!data.measurements.empty(), "there are no specimens; give at least one");
  WeibullFit fit = unfitted_weibull(std::move(data), confidence);
  require(origins_of(fit).size() <= 1,
          "the specimens broke from several origins, and a modulus is assumed for one; choose it "
          "with where, or ignore that column");
  const BracketSeries series{brackets_of(fit.data.measurements)};
  const Estimate scale = scale_at_known_modulus(series, modulus, confidence);
  fit.modulus = modulus;
  fit.modulus_assumed = true;
  fit.scale = scale.value;
  fit.scale_bounds = scale.interval;
  fit.bounds_method = "the chi-square law";
  if (fit.failures == 0) {
    fit.survived_levels = survived_levels(fit.data.measurements, confidence);
  }
  fit.review = review_of_assumed_modulus(fit, series);
  return fit;
}

} // namespace fissura
