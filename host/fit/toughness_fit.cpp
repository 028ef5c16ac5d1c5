#include "fissura/fit/toughness_fit.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "case_checks.hpp"
#include "indent_model.hpp"
#include "indent_resampling.hpp"
#include "percentile_interval.hpp"
#include "toughness_review.hpp"

namespace fissura {
namespace {

/// Searches and corrects the model in turn, until a correction leaves the best law where it was.
/// Should the searches go to and fro between two dips, the law that is best when exact is taken.
FittedIndents fit_indents(IndentModel model, FitMethod method) {
  constexpr int most_corrections = 8;
  constexpr double settled_gain = 0.01;
  std::vector<double> parameters = model.search_widely(method, {}).parameters;
  std::optional<FittedIndents> best;
  double least_total = 0;
  for (int round = 0; round < most_corrections; ++round) {
    model.correct(parameters);
    const double total = model.discrepancy(method, parameters).total;
    const LeastDiscrepancy found = model.search_widely(method, parameters);
    if (total - found.total < settled_gain) {
      return {model, model.search_near(method, parameters).parameters};
    }
    if (!best || total < least_total) {
      best.emplace(FittedIndents{model, parameters});
      least_total = total;
    }
    parameters = found.parameters;
  }
  return *best;
}

/// Noise shows in the tails, which least squares hardly sees, so it stays the likelihood's.
FittedIndents refit_by_least_squares(const FittedIndents& likeliest) {
  IndentModel model = likeliest.model;
  model.set_noise(model.law_of(likeliest.best).noise);
  return fit_indents(std::move(model), FitMethod::least_squares);
}

/// Noisy lengths hardly fix beta, and the likeliest law then often piles its grains up at `max`.
/// The estimate is a law whose density falls to 0 there, unless the lengths reject all such laws.
FittedIndents with_a_fading_tail(const FittedIndents& fitted, FittedIndents likeliest,
                                 FitMethod method) {
  constexpr double least_fading_beta = 2;
  if (fitted.model.law_of(fitted.best).toughness.beta >= least_fading_beta) {
    return fitted;
  }
  IndentModel model = likeliest.model;
  model.keep_beta_above(least_fading_beta);
  FittedIndents fading = fit_indents(std::move(model), FitMethod::likelihood);
  const double loss = fading.model.discrepancy(FitMethod::likelihood, fading.best).total -
                      likeliest.model.discrepancy(FitMethod::likelihood, likeliest.best).total;
  if (loss > 0 && chi_square_tail(2 * loss, 1) < 1 - bootstrap_confidence) {
    return fitted;
  }
  return method == FitMethod::likelihood ? fading : refit_by_least_squares(fading);
}

/// K and toughness scale together, so a given mean only changes the constant.
IndentationLaw with_given_mean(IndentationLaw law, const IndentationCase& problem) {
  const double factor = problem.mean_toughness ? *problem.mean_toughness / law.mean() : 1;
  law.toughness.min *= factor;
  law.toughness.max *= factor;
  law.constant *= factor;
  return law;
}

} // namespace

double IndentationLaw::mean() const {
  return std::lerp(toughness.min, toughness.max,
                   toughness.alpha / (toughness.alpha + toughness.beta));
}

double IndentationLaw::deviation() const {
  const double sum = toughness.alpha + toughness.beta;
  return (toughness.max - toughness.min) * std::sqrt(toughness.alpha * toughness.beta / (sum + 1)) /
         sum;
}

Interval ToughnessFit::interval(double (*quantity)(const IndentationLaw&)) const {
  std::vector<double> values(resampled.size());
  std::ranges::transform(resampled, values.begin(), quantity);
  return percentile_interval(std::move(values), bootstrap_confidence);
}

Scenario ToughnessFit::scenario_at(double load, double end) const {
  return indent_scenario(problem, best, load, end);
}

ToughnessFit fit_toughness(const IndentationCase& problem) {
  check_case(problem);
  const FittedIndents likeliest = fit_indents(IndentModel(problem), FitMethod::likelihood);
  const FittedIndents fitted =
      problem.method == FitMethod::likelihood ? likeliest : refit_by_least_squares(likeliest);
  const FittedIndents estimate = with_a_fading_tail(fitted, likeliest, problem.method);
  ToughnessFit fit{problem, with_given_mean(estimate.model.law_of(estimate.best), problem)};
  for (const IndentationLaw& law : resample_indents(problem, likeliest, fitted)) {
    fit.resampled.push_back(with_given_mean(law, problem));
  }
  const double highest =
      fit.interval([](const IndentationLaw& law) { return law.toughness.beta; }).high;
  const double nearly_largest = 0.9 * std::pow(IndentModel::shapes.low, -2);
  fit.shape_at_limit = fit.best.toughness.beta > nearly_largest || highest > nearly_largest;
  fit.review = review_toughness_fit(problem, likeliest.model, likeliest.best);
  return fit;
}

} // namespace fissura
