#pragma once

#include <optional>
#include <vector>

#include "fatigue_curve.hpp"
#include "fatigue_misfit.hpp"

namespace fissura {

/// The curve through a case's results, the others that fit about as well, and its test.
struct FatigueStudy {
  FatigueCurve best;
  Plateau plateau = Plateau::fixed;
  std::vector<FatigueCurve> draws{};
  std::optional<double> threshold_p_value{};
  Misfits misfits{};
  std::optional<double> lack_of_fit_p{};
  double share_redrawn = 0; ///< Of the simulated sets of lives, for having too few failures.
};

/// Throws InputError if the case is wrong, or its results too few.
FatigueStudy study_fatigue(const FatigueCase& problem);

/// The law that the study's curve stands for.
GrowthFit growth_fit_of(const FatigueCase& problem, const FatigueStudy& study);

/// The law of any curve, for specimens whose inert strength has this logarithm.
GrowthParameters growth_parameters(const FatigueCase& problem, const FatigueCurve& curve,
                                   double log_inert_strength);

FitReview review_growth(const GrowthFit& fit, const FatigueStudy& study);

} // namespace fissura
