// Intervals come from tests simulated under the fit, with the doubt of the scatter allowed for.

#include "fatigue_study.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "case_checks.hpp"
#include "curve_choice.hpp"
#include "fissura/base/parallel.hpp"
#include "life_fitter.hpp"

namespace fissura {
namespace {

/// For a straight line. A threshold needs more.
constexpr std::size_t fewest_loads_tested = 2;
constexpr std::size_t fewest_results = 4;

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
  if (loads.size() < (curved ? 4 : fewest_loads_tested) ||
      results < (curved ? 5 : fewest_results)) {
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

FatigueStudy study_by_least_squares(const FatigueCase& problem) {
  const CurveFitter fitter(problem);
  const ChosenCurve chosen = problem.test == FatigueTest::speed
                                 ? choose_speed_curve(problem, fitter)
                                 : choose_strength_curve(problem, fitter);
  FatigueStudy study{chosen.best.curve, chosen.best.plateau,
                     std::vector<FatigueCurve>(problem.resamples), chosen.threshold_p_value};
  std::vector<FittedCurve> forms{chosen.best};
  forms.insert(forms.end(), chosen.rivals.begin(), chosen.rivals.end());
  parallel_for("resampling", problem.resamples, [&](std::size_t number) {
    RandomStream random(problem.seed, Purpose::bootstrap, number);
    study.draws[number] = fitter.resample(forms[number % forms.size()], random);
  });
  study.misfits = misfits_of_curve(problem, study.best, chosen.best.parameters);
  if (const int tests = study.misfits.count(); tests > 0) {
    study.lack_of_fit_p = chance_of_least(study.misfits.least(), static_cast<std::size_t>(tests));
  }
  return study;
}

bool can_be_fitted(const std::vector<LinePoint>& lives) {
  std::set<double> stresses;
  std::size_t failures = 0;
  for (const LinePoint& life : lives) {
    if (!life.censored) {
      stresses.insert(life.x);
      ++failures;
    }
  }
  return stresses.size() >= fewest_loads_tested && failures >= fewest_results;
}

/// The real tests had failures enough for a fit, so simulated ones that do not are drawn again.
/// They also show how often the least of the p-values is as small by chance.
FatigueStudy study_lives(const FatigueCase& problem) {
  const LifeFitter fitter(problem);
  const LoadGroups groups = group_by_load(problem.points, 2);
  FatigueStudy study{{problem.test, 1, weibull_line(fitter.points())}};
  const FittedLine& best = study.best.line;
  if (std::isnan(best.slope)) {
    return study;
  }
  study.misfits = misfits_of_lives(fitter.points(), best, groups);
  study.draws.assign(problem.resamples, study.best);
  std::vector<double> chances(problem.resamples);
  std::vector<char> redrawn(problem.resamples);
  parallel_for("resampling", problem.resamples, [&](std::size_t number) {
    RandomStream random(problem.seed, Purpose::bootstrap, number);
    constexpr int most_tries = 30;
    for (int tries = 1; tries <= most_tries; ++tries) {
      const std::vector<LinePoint> simulated = fitter.simulate(best, random);
      const FittedLine found =
          can_be_fitted(simulated) ? weibull_line(simulated) : FittedLine{NAN, NAN, NAN};
      study.draws[number].line = pivoted(best, found);
      chances[number] = misfits_of_lives(simulated, found, groups).least();
      if (!std::isnan(found.slope)) {
        break;
      }
      redrawn[number] = 1;
    }
  });
  study.share_redrawn =
      static_cast<double>(std::ranges::count(redrawn, 1)) / static_cast<double>(problem.resamples);
  std::erase_if(chances, [](double chance) { return std::isnan(chance); });
  if (study.misfits.count() > 0 && !chances.empty()) {
    const auto as_small = std::ranges::count_if(
        chances, [&](double chance) { return chance <= study.misfits.least(); });
    study.lack_of_fit_p =
        static_cast<double>(as_small + 1) / static_cast<double>(chances.size() + 1);
  }
  return study;
}

} // namespace

FatigueStudy study_fatigue(const FatigueCase& problem) {
  check_case(problem);
  check_design(problem);
  return problem.test == FatigueTest::constant_stress ? study_lives(problem)
                                                      : study_by_least_squares(problem);
}

} // namespace fissura
