#include <algorithm>

#include <fmt/core.h>

#include "fatigue_study.hpp"
#include "fatigue_words.hpp"
#include "fissura/base/format.hpp"

namespace fissura {
namespace {

std::string tested_in_words(const Misfits& misfits) {
  std::vector<std::string> parts;
  for (const auto& [chance, words] : {std::pair(misfits.shape, "the shape of the curve"),
                                      std::pair(misfits.scatter, "equal scatter at every load"),
                                      std::pair(misfits.outlier, "stray results")}) {
    if (!std::isnan(chance)) {
      parts.emplace_back(words);
    }
  }
  return parts.empty() ? "none, as the results are too few or have no scatter" : join(parts);
}

/// Names the worst fault, and any other that would have failed the test alone.
void warn_of_misfits(const FatigueCase& problem, const Misfits& misfits,
                     std::vector<std::string>& warnings) {
  const double level = std::max(misfits.least(), misfit_level / misfits.count());
  const std::string results = results_named(problem.test);
  if (misfits.shape <= level) {
    warnings.push_back(fmt::format(
        "the {} do not follow the fitted curve, so neither its intervals nor any extrapolation "
        "hold; look at the residuals, and fit only the loads at which one mechanism acts",
        results));
  }
  if (misfits.scatter <= level) {
    warnings.push_back(fmt::format(
        "the {} scatter about {:.2g} times as widely near {} as near {}, and the fit takes one "
        "scatter for all; its intervals may be too narrow, so fit the loads nearest to service "
        "apart",
        results, misfits.scatter_ratio, load_in_words(problem.test, misfits.widest_load),
        load_in_words(problem.test, misfits.tightest_load)));
  }
  if (misfits.outlier <= level) {
    const FatiguePoint& point = problem.points[misfits.furthest];
    warnings.push_back(fmt::format(
        "the result of {} at {} lies too far from the others; check that specimen and its row",
        result_in_words(problem.test, point.result), load_in_words(problem.test, point.load)));
  }
}

/// Strengths scatter about the inert one once they reach it, so a few above it are no fault.
void warn_of_high_strengths(const GrowthFit& fit, Plateau fitted, double inert,
                            std::vector<std::string>& warnings) {
  const std::vector<FatiguePoint>& points = fit.problem.points;
  const auto above =
      std::ranges::count_if(points, [&](const FatiguePoint& own) { return own.result > inert; });
  if (above > 0) {
    const bool is_most = 2 * above > std::ssize(points);
    warnings.push_back(fmt::format(
        "{} of the {} strengths are above the inert strength of {}; {}", above, points.size(),
        format_stress(inert),
        is_most ? "slow growth cannot raise a strength, so check inert_strength and its unit"
                : "scatter can do that in tests too fast for slow growth, which say little of the "
                  "exponent, but check that inert_strength is of the same specimens"));
  }
  const double plateau = fit.best.plateau_strength;
  if (fitted != Plateau::fixed) {
    const double highest = std::ranges::max(points, {}, &FatiguePoint::result).result;
    warnings.push_back(fmt::format("the strengths {}, and not at the inert strength of {}; the "
                                   "exponent follows the strengths, "
                                   "but B and the velocity rest on inert_strength, so check it",
                                   plateau < highest
                                       ? fmt::format("level off near {:.3g} MPa", plateau / 1e6)
                                       : "level off only beyond the highest of them",
                                   format_stress(inert)));
  }
}

void warn_of_high_stresses(const FatigueCase& problem, double inert,
                           std::vector<std::string>& warnings) {
  const double highest = std::ranges::max(problem.points, {}, &FatiguePoint::load).load;
  if (highest >= inert) {
    warnings.push_back(fmt::format(
        "specimens bore {}, which is above the inert strength of {}; check inert_strength and its "
        "unit, and that none which broke on loading were left out",
        format_stress(highest), format_stress(inert)));
  }
}

} // namespace

FitReview review_growth(const GrowthFit& fit, const FatigueStudy& study) {
  const FatigueCase& problem = fit.problem;
  FitReview review{study.lack_of_fit_p, tested_in_words(study.misfits)};
  if (study.lack_of_fit_p.value_or(1) < misfit_level) {
    warn_of_misfits(problem, study.misfits, review.warnings);
  }
  if (problem.inert_strength && problem.test == FatigueTest::stress_rate) {
    warn_of_high_strengths(fit, study.plateau, *problem.inert_strength, review.warnings);
  }
  if (problem.inert_strength && problem.test == FatigueTest::constant_stress) {
    warn_of_high_stresses(problem, *problem.inert_strength, review.warnings);
  }
  const FatigueCurve& best = study.best;
  if (problem.test == FatigueTest::stress_rate && !best.has_plateau() && !problem.plateau &&
      !problem.inert_strength) {
    review.warnings.emplace_back(
        "the inert strength is not known, and if the fastest tests come near it the exponent and "
        "any life are too high; give inert_strength, or plateau = false if they are far below it");
  }
  constexpr double many_redrawn = 0.05;
  if (study.share_redrawn > many_redrawn) {
    review.warnings.emplace_back("so few specimens broke that the intervals are rough; hold them "
                                 "for longer, or test at higher stresses too");
  }
  const double highest = fit.curve.back().load;
  if (best.has_region_three() && best.at(highest) > best.line.at(best.abscissa(highest))) {
    review.warnings.push_back(fmt::format(
        "at {} the speeds of region III overtake the law of region I, which is then too slow; use "
        "law = \"table\" in a scenario that reaches that K",
        format_k(highest)));
  }
  if (fit.unbounded > 0) {
    review.warnings.push_back(fmt::format(
        "{} of {} resamples show too little slow growth to give a law; test more specimens, or "
        "over a wider range",
        fit.unbounded, fit.resampled.size()));
  }
  return review;
}

} // namespace fissura
