#include "fissura/fit/pooled_fit.hpp"

#include <algorithm>
#include <cmath>

#include "case_checks.hpp"
#include "weibull_inference.hpp"
#include "weibull_series.hpp"

namespace fissura {
namespace {

std::vector<PooledSeries> series_alone(const PooledCase& problem) {
  std::vector<PooledSeries> all;
  for (const StrengthSeries& series : problem.series) {
    try {
      if (series.strengths.empty()) {
        throw InputError("there are no strengths; give them, or leave the series out");
      }
      all.push_back({series.name, fit_weibull_series({"Strength (Pa)", series.strengths},
                                                     problem.confidence, WeibullEffort::brief)});
    } catch (const InputError& error) {
      throw InputError(series.field.place, "in series " + series.name + ", " + error.what());
    }
  }
  return all;
}

/// The own modulus of the series with the most failures, of those that have one.
double leading_modulus(const PooledCase& problem, const std::vector<PooledSeries>& all) {
  const PooledSeries& leader = *std::ranges::max_element(all, {}, [](const PooledSeries& series) {
    return std::pair(!std::isnan(series.alone.modulus), series.alone.failures);
  });
  if (std::isnan(leader.alone.modulus)) {
    throw InputError(problem.series[0].field.place, "no series gives a modulus: in series " +
                                                        leader.name + ", " +
                                                        why_no_weibull_fit(leader.alone));
  }
  return leader.alone.modulus;
}

FitReview review_of_pooled_law(double one_law_p, std::optional<double> straight_p) {
  if (std::isnan(one_law_p)) {
    return review_of_straightness(straight_p);
  }
  FitReview review{one_law_p, "whether the series share one law, by likelihood ratio"};
  if (straight_p) {
    review = {worse_of_two_tests(one_law_p, *straight_p),
              "whether the series share one law and its Weibull plot is straight, by likelihood "
              "ratios"};
  }
  if (review.lack_of_fit_p >= misfit_level) {
    return review;
  }
  // Series that disagree also bend their common plot, so that is blamed only if they agree.
  if (one_law_p < misfit_level) {
    review.warnings = {"one law does not fit all the series, so do not scale this one to a part; "
                       "check whether their flaws differ, or lie on the surface in place of the "
                       "volume, or the reverse"};
  } else {
    review.warnings = review_of_straightness(straight_p).warnings;
  }
  return review;
}

void add_bounds_and_tests(const PooledCase& problem, WeibullSample sample,
                          const WeibullEstimate& best, PooledFit& fit) {
  std::size_t specimens = 0;
  for (const StrengthSeries& series : problem.series) {
    specimens += series.strengths.size();
  }
  fit.simulations = std::clamp<std::size_t>(200000 / specimens, 400, 2000);
  const WeibullInference inference(sample, best, fit.simulations, problem.seed);
  fit.modulus_bounds = inference.modulus_bounds(problem.confidence);
  fit.scale_bounds = inference.scale_bounds(problem.confidence);
  fit.likelihood_ratio = inference.own_laws_gain();
  fit.p_value = inference.one_law_p();
  fit.review = review_of_pooled_law(fit.p_value, inference.straightness_p());
  if (inference.is_too_coarse()) {
    fit.review.warnings.emplace_back(coarse_brackets_warning);
  }
}

} // namespace

PooledFit fit_pooled(const PooledCase& problem) {
  check_case(problem);
  PooledFit fit{
      .law = problem.law, .confidence = problem.confidence, .series = series_alone(problem)};
  const double guess = std::clamp(leading_modulus(problem, fit.series), SizeCurve::least_modulus,
                                  SizeCurve::most_modulus);
  std::vector<BracketSeries> sample;
  for (std::size_t index = 0; index < fit.series.size(); ++index) {
    sample.push_back({brackets_of(fit.series[index].alone.data.measurements),
                      SizeCurve(problem.law, problem.series[index].field, guess)});
  }
  const std::optional<WeibullEstimate> best = most_likely_weibull(sample);
  if (!best || best->modulus <= SizeCurve::least_modulus ||
      best->modulus >= SizeCurve::most_modulus) {
    throw InputError(problem.series[0].field.place, "no modulus from 0.5 to 500 fits these series; "
                                                    "check the units of their strengths and sizes");
  }
  fit.law.modulus = best->modulus;
  fit.law.scale = std::exp(best->log_scale);
  fit.law.terms = {{1, best->modulus}};
  for (std::size_t index = 0; index < sample.size(); ++index) {
    const double log_size = sample[index].size.at(best->modulus).log_size;
    fit.series[index].effective_size = problem.law.reference_volume * std::exp(log_size);
    fit.series[index].predicted_scale = std::exp(best->log_scale_of(sample[index]));
  }
  add_bounds_and_tests(problem, sample, *best, fit);
  return fit;
}

} // namespace fissura
