#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "fissura/base/statistics.hpp"
#include "fissura/fit/fit_review.hpp"
#include "weibull_likelihood.hpp"

namespace fissura {

/// Bounds and tests for a fitted Weibull law, from the likelihood ratio.
///
/// A value of a parameter is judged by the root of twice the log-likelihood that it loses, with the
/// sign of the estimate's error. That root is normal only for many failures, but its law hardly
/// depends on the truth, and not at all for complete tests or those stopped at a number of
/// failures. So it is found by simulating the same tests under the fitted law. Repeats that allow
/// no fit are drawn again, as the real tests would have been refused.
class WeibullInference {
public:
  /// With no trials it uses the laws for large samples. `sample` must outlive it.
  WeibullInference(WeibullSample sample, const WeibullEstimate& best, std::size_t trials,
                   std::uint64_t seed);

  [[nodiscard]] Interval modulus_bounds(double confidence) const;
  [[nodiscard]] Interval scale_bounds(double confidence) const;
  /// The mean of the fitted modulus over the true one. It needs trials.
  [[nodiscard]] double modulus_bias() const;
  /// Whether failures were so few or so loosely bracketed that the same tests often give no fit.
  /// The bounds are then rough, and the bias is unknown.
  [[nodiscard]] bool is_too_coarse() const;

  /// The p-value of `gain_from_bending`; none if there are too few failures or different values.
  [[nodiscard]] std::optional<double> straightness_p() const;
  /// That of a modulus, two-sided.
  [[nodiscard]] double modulus_p(double modulus) const;
  /// Twice the gain in log-likelihood from a law for each series, and its p-value. It needs trials.
  [[nodiscard]] double own_laws_gain() const { return own_laws_gain_; }
  [[nodiscard]] double one_law_p() const;

private:
  struct Repeat {
    double modulus = NAN, modulus_root = NAN, scale_root = NAN;
    double bending_gain = NAN, own_laws_gain = NAN;
    bool came_at_once = false;
  };

  [[nodiscard]] Repeat fitted(WeibullSample again, const WeibullEstimate& found) const;
  /// Of the repeats, at their first draw.
  [[nodiscard]] double share_without_fit() const;
  [[nodiscard]] Interval usual_roots(double Repeat::*root, double confidence) const;
  [[nodiscard]] double share_as_large(double Repeat::*statistic, double seen) const;

  WeibullSample sample_;
  WeibullEstimate best_;
  int bends_; ///< How many of the cubic's two further terms the data can show.
  double own_laws_gain_;
  std::vector<Repeat> repeats_;
};

inline constexpr const char* coarse_brackets_warning =
    "tests like these would often give no modulus at all, so its bounds are rough and it may be "
    "too high; test more specimens, or inspect them at closer values";

/// The p-value of the worse of two independent tests.
double worse_of_two_tests(double one, double other);

/// The test of straightness, and its warning.
FitReview review_of_straightness(std::optional<double> p_value);

} // namespace fissura
