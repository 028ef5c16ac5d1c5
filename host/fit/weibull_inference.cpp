#include "weibull_inference.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

#include "fissura/base/parallel.hpp"
#include "fissura/base/roots.hpp"
#include "percentile_interval.hpp"
#include "weibull_test_plan.hpp"

namespace fissura {
namespace {

/// A cubic has four terms. It could pass through fewer measured values at any steepness, and with
/// fewer failures the test finds nothing.
constexpr std::size_t least_values_to_bend = 5;
constexpr int least_failures_to_bend = 6;

int bends_shown(WeibullSample sample) {
  std::set<double> ends;
  std::set<double> measured;
  bool all_measured = true;
  for (const BracketSeries& series : sample) {
    for (const Bracket& bracket : series.brackets) {
      if (ends.size() < 2 * least_values_to_bend) {
        ends.insert({bracket.last_seen(), bracket.has_low() ? bracket.low : bracket.high});
      }
      if (bracket.is_exact() && measured.size() < least_values_to_bend) {
        measured.insert(bracket.low);
      }
      all_measured = all_measured && (bracket.is_exact() || !bracket.broke());
    }
  }
  if (failures_in(sample) < least_failures_to_bend ||
      (all_measured && measured.size() < least_values_to_bend)) {
    return 0;
  }
  return std::clamp(static_cast<int>(ends.size()) - 2, 0, 2); // A line passes through any two.
}

/// A series with too few failures for a modulus gets only a scale. One that all survived, or all
/// broke unseen, can be made certain.
double gain_from_own_laws(WeibullSample sample, const WeibullEstimate& pooled) {
  if (sample.size() < 2) {
    return NAN;
  }
  double apart = 0;
  for (const BracketSeries& series : sample) {
    const BracketSeries alone{series.brackets};
    if (const auto own = most_likely_weibull({&alone, 1}, pooled.modulus)) {
      apart += own->likelihood;
    } else if (std::ranges::any_of(series.brackets, &Bracket::broke) &&
               std::ranges::any_of(series.brackets, &Bracket::has_low)) {
      apart += weibull_at_modulus({&alone, 1}, pooled.modulus).likelihood;
    }
  }
  return std::max(0.0, 2 * (apart - pooled.likelihood));
}

double signed_likelihood_root(double error, double loss) {
  return std::copysign(std::sqrt(2 * std::max(loss, 0.0)), error);
}

double root_at_modulus(WeibullSample sample, const WeibullEstimate& best, double modulus) {
  return signed_likelihood_root(best.modulus - modulus,
                                best.likelihood - weibull_at_modulus(sample, modulus).likelihood);
}

double root_at_scale(WeibullSample sample, const WeibullEstimate& best, double log_scale) {
  return signed_likelihood_root(best.log_scale - log_scale,
                                best.likelihood -
                                    weibull_at_scale(sample, log_scale, best).likelihood);
}

/// The shift from the estimate at which a signed root, which falls through 0 there, is `target`. It
/// is infinite if the data never rule a value out so firmly.
double shift_to_root(const std::function<double(double)>& root_at, double target, double step) {
  constexpr int most_doublings = 14;
  constexpr int bits = 30;
  if (std::isnan(target)) {
    return NAN;
  }
  const auto excess = [&](double shift) {
    const double root = shift == 0 ? 0 : std::abs(root_at(shift));
    // A likelihood that underflows is far beyond the bound.
    return std::isfinite(root) ? root - std::abs(target) : 1;
  };
  double near = 0;
  double far = -std::copysign(step, target);
  for (int doublings = 0; doublings < most_doublings; ++doublings) {
    if (excess(far) > 0) {
      return find_root(excess, std::min(near, far), std::max(near, far), bits);
    }
    near = far;
    far *= 2;
  }
  return std::copysign(HUGE_VAL, far);
}

} // namespace

WeibullInference::WeibullInference(WeibullSample sample, const WeibullEstimate& best,
                                   std::size_t trials, std::uint64_t seed)
    : sample_(sample), best_(best), bends_(bends_shown(sample)),
      own_laws_gain_(gain_from_own_laws(sample, best)), repeats_(trials) {
  if (trials == 0) {
    return;
  }
  std::vector<WeibullTestPlan> plans;
  for (const BracketSeries& series : sample) {
    plans.emplace_back(series.brackets, best.modulus, best.log_scale_of(series));
  }
  parallel_for("simulating", trials, [&](std::size_t trial) {
    constexpr int most_attempts = 100;
    RandomStream random(seed, Purpose::weibull_pivots, trial);
    for (int attempt = 0; attempt < most_attempts; ++attempt) {
      std::vector<BracketSeries> again;
      for (std::size_t index = 0; index < plans.size(); ++index) {
        again.push_back({plans[index].repeat(random), sample[index].size});
      }
      if (const auto found = most_likely_weibull(again, best.modulus)) {
        repeats_[trial] = fitted(again, *found);
        repeats_[trial].came_at_once = attempt == 0;
        return;
      }
    }
  });
}

WeibullInference::Repeat WeibullInference::fitted(WeibullSample again,
                                                  const WeibullEstimate& found) const {
  Repeat repeat{.modulus = found.modulus,
                .modulus_root = root_at_modulus(again, found, best_.modulus),
                .scale_root = root_at_scale(again, found, best_.log_scale),
                .own_laws_gain = gain_from_own_laws(again, found)};
  if (bends_ > 0 && failures_in(again) >= least_failures_to_bend) {
    repeat.bending_gain = gain_from_bending(again, found);
  }
  return repeat;
}

double WeibullInference::share_without_fit() const {
  const auto redrawn = std::ranges::count(repeats_, false, &Repeat::came_at_once);
  return redrawn == 0 ? 0 : static_cast<double>(redrawn) / static_cast<double>(repeats_.size());
}

bool WeibullInference::is_too_coarse() const {
  const auto has_unseen_failure = [](const BracketSeries& series) {
    return std::ranges::any_of(series.brackets,
                               [](const Bracket& one) { return one.broke() && !one.is_exact(); });
  };
  constexpr double tolerable_share = 0.05;
  return share_without_fit() > tolerable_share && std::ranges::any_of(sample_, has_unseen_failure);
}

Interval WeibullInference::usual_roots(double Repeat::*root, double confidence) const {
  const double normal = standard_normal_quantile((1 + confidence) / 2);
  if (repeats_.empty()) {
    return {-normal, normal};
  }
  std::vector<double> roots(repeats_.size());
  std::ranges::transform(repeats_, roots.begin(), root);
  const Interval simulated = percentile_interval(std::move(roots), confidence);
  // The repeats that allow no fit are the most extreme, so without them a tail is too short.
  constexpr double negligible_share = 0.01;
  if (share_without_fit() < negligible_share) {
    return simulated;
  }
  return {std::fmin(simulated.low, -normal), std::fmax(simulated.high, normal)};
}

Interval WeibullInference::modulus_bounds(double confidence) const {
  const auto bound = [&](double target) {
    const auto root_at = [&](double shift) {
      constexpr double widest_shift = 30;
      const double ratio = std::exp(std::clamp(shift, -widest_shift, widest_shift));
      return root_at_modulus(sample_, best_, best_.modulus * ratio);
    };
    const double step = 1 / std::sqrt(failures_in(sample_));
    return best_.modulus * std::exp(shift_to_root(root_at, target, step));
  };
  const Interval roots = usual_roots(&Repeat::modulus_root, confidence);
  return {bound(roots.high), bound(roots.low)};
}

Interval WeibullInference::scale_bounds(double confidence) const {
  const auto bound = [&](double target) {
    const auto root_at = [&](double shift) {
      return root_at_scale(sample_, best_, best_.log_scale + shift);
    };
    const double step = 1 / (best_.modulus * std::sqrt(failures_in(sample_)));
    return std::exp(best_.log_scale + shift_to_root(root_at, target, step));
  };
  const Interval roots = usual_roots(&Repeat::scale_root, confidence);
  return {bound(roots.high), bound(roots.low)};
}

double WeibullInference::modulus_bias() const {
  double sum = 0;
  for (const Repeat& repeat : repeats_) {
    sum += repeat.modulus;
  }
  return sum / static_cast<double>(repeats_.size()) / best_.modulus;
}

/// The data count as one more repeat, so that the share is never 0.
double WeibullInference::share_as_large(double Repeat::*statistic, double seen) const {
  constexpr double rounding = 1e-6; // Counts between inspections often come again exactly.
  double known = 1;
  double as_large = 1;
  for (const Repeat& repeat : repeats_) {
    known += std::isnan(repeat.*statistic) ? 0 : 1;
    as_large += repeat.*statistic >= seen - rounding ? 1 : 0;
  }
  return as_large / known;
}

std::optional<double> WeibullInference::straightness_p() const {
  if (bends_ == 0) {
    return std::nullopt;
  }
  const double gain = std::max(gain_from_bending(sample_, best_), 0.0);
  return repeats_.empty() ? chi_square_tail(gain, bends_)
                          : share_as_large(&Repeat::bending_gain, gain);
}

double WeibullInference::modulus_p(double modulus) const {
  const double root = root_at_modulus(sample_, best_, modulus);
  if (!std::isfinite(root)) {
    return 0;
  }
  if (repeats_.empty()) {
    return chi_square_tail(root * root, 1);
  }
  const double above = share_as_large(&Repeat::modulus_root, root);
  const double below = 1 - above + 1 / static_cast<double>(repeats_.size() + 1);
  return std::min(1.0, 2 * std::min(above, below));
}

double WeibullInference::one_law_p() const {
  return sample_.size() < 2 ? NAN : share_as_large(&Repeat::own_laws_gain, own_laws_gain_);
}

double worse_of_two_tests(double one, double other) {
  return chance_of_least(std::min(one, other), 2);
}

FitReview review_of_straightness(std::optional<double> p_value) {
  if (!p_value) {
    return {.test = "none, as there are too few failures or different values"};
  }
  FitReview review{p_value, "whether the Weibull plot is straight, by likelihood ratio"};
  if (*p_value < misfit_level) {
    review.warnings.emplace_back(
        "the Weibull plot is not straight, so this law and its bounds do not hold, least of all at "
        "low probabilities; look in the residuals for a second kind of flaw, a threshold or a "
        "wrong value, and fit each origin apart");
  }
  return review;
}

} // namespace fissura
