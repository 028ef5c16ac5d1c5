#include "fissura/fit/material_fit.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "fatigue_study.hpp"
#include "fatigue_words.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/log_spaced.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/model/gauge.hpp"
#include "grain_law_search.hpp"
#include "inert_strength.hpp"
#include "material_review.hpp"
#include "percentile_interval.hpp"

// The inert strength sets the scale of the toughness, to which it is proportional. The growth law
// is then fitted to the medians of the tests' own curve, and each draw to a resample of that curve.

namespace fissura {
namespace {

void check_material_case(const MaterialCase& problem) {
  check_microstructure(problem.material);
  check_toughness(problem.material.toughness, problem.material.max_deflection);
  for (const Toughness& shape : problem.other_shapes) {
    check_toughness(shape, problem.material.max_deflection);
    require(shape.index() == problem.material.toughness.index(),
            "other_shapes has another distribution than the material; give them all the same");
  }
  if (problem.gauge_length) {
    require_within("gauge_length over grain_size",
                   *problem.gauge_length / problem.material.grain_size, gauge_grains);
  }
  const FatigueCase& tests = problem.tests;
  const bool needs_flaw = tests.test != FatigueTest::speed || tests.inert_strength.has_value();
  std::vector<std::string> missing;
  for (const auto& [key, is_missing] :
       {std::pair("toughness", !tests.toughness),
        std::pair("inert_strength", needs_flaw && !tests.inert_strength),
        std::pair("shape_factor", needs_flaw && !tests.shape_factor)}) {
    if (is_missing) {
      missing.emplace_back(key);
    }
  }
  if (!missing.empty()) {
    throw InputError(
        tests.place,
        fmt::format("the specimens cannot be simulated; add {} to [fatigue]", join(missing)));
  }
}

/// Of the tests' inert strengths; NaN if the case gives none.
double median_inert_strength(const FatigueCase& tests, const FatigueCurve& curve) {
  const double deviation = curve.inert_deviation();
  return std::exp(log_of_stated_strength(tests, deviation) + weibull_median_offset * deviation);
}

Material scaled_to_tests(Material grains, const SimulatedSpecimens& specimens) {
  grains.toughness = scaled(grains.toughness, specimens.tested_inert() / specimens.inert(grains));
  return grains;
}

/// The lowest K that was tested at which the plateau is slower than the law.
double end_of_region_one(const FatigueCase& tests, const FatigueCurve& curve) {
  double end = HUGE_VAL;
  for (const FatiguePoint& point : tests.points) {
    if (curve.line.at(curve.abscissa(point.load)) > curve.region_two_at(point.load)) {
      end = std::min(end, point.load);
    }
  }
  return end;
}

/// No law can make a specimen stronger at a rate than it is when inert.
void check_strengths_are_lower(const FatigueCase& tests, const FatigueCurve& curve, double inert) {
  constexpr double plainly_above = 1.05;
  const double fastest = std::ranges::max(tests.points, {}, &FatiguePoint::load).load;
  const double strength = std::exp(curve.median_at(fastest));
  if (tests.test == FatigueTest::stress_rate && strength > plainly_above * inert) {
    throw InputError(tests.place,
                     fmt::format("the median strength reaches {}, above the inert one of {}, which "
                                 "no material can do; check inert_strength and its unit",
                                 fitted_stress_in_words(strength), fitted_stress_in_words(inert)));
  }
}

/// The loads of the tests, or if they are many some that span them. Close to the load at which half
/// of the specimens fail at once, the median says nothing of the growth law.
std::vector<double> loads_to_simulate(const FatigueCase& tests, const FatigueCurve& curve,
                                      const FatigueCurve& uniform, double strength) {
  constexpr std::size_t most_loads = 7;
  constexpr double highest_share_of_toughness = 0.95;
  constexpr double share_of_life_lost = 0.05;
  double highest = HUGE_VAL;
  if (tests.test == FatigueTest::speed) {
    highest =
        std::min(highest_share_of_toughness * uniform.toughness, end_of_region_one(tests, curve));
  } else if (tests.test == FatigueTest::constant_stress) {
    highest = strength * std::pow(share_of_life_lost, 1 / (uniform.exponent() - 2));
  }
  std::set<double> tested;
  for (const FatiguePoint& point : tests.points) {
    tested.insert(std::min(point.load, highest));
  }
  if (tested.size() < (uniform.has_threshold() ? 3 : 2)) {
    throw InputError(tests.place, "nearly all of these tests are at loads under which simulated "
                                  "specimens fail at once; check toughness and inert_strength");
  }
  if (tested.size() <= most_loads) {
    return {tested.begin(), tested.end()};
  }
  return log_spaced(*tested.begin(), *tested.rbegin(), static_cast<int>(most_loads) - 1);
}

/// The speeds of region I alone, which is all that a law describes.
FatigueCurve without_region_two(FatigueCurve curve) {
  if (curve.test == FatigueTest::speed) {
    curve.plateau = HUGE_VAL;
  }
  return curve;
}

/// The form of curve that the material would have if it were uniform.
FatigueCurve uniform_curve(const FatigueCurve& tested, const SimulatedSpecimens& specimens,
                           const Material& grains) {
  FatigueCurve curve{tested.test, 1, tested.line, tested.threshold};
  if (tested.test == FatigueTest::speed) {
    curve.toughness = specimens.gauge_toughness(grains);
    curve.threshold *= tested.toughness / curve.toughness;
  } else if (tested.test == FatigueTest::stress_rate) {
    curve.plateau = std::log(specimens.tested_inert());
  }
  return curve;
}

std::vector<double> median_logs(const FatigueCurve& curve, const std::vector<double>& loads) {
  std::vector<double> logs;
  logs.reserve(loads.size());
  for (const double load : loads) {
    logs.push_back(without_region_two(curve).median_at(load));
  }
  return logs;
}

void add_comparison(const GrainLawSearch& search, const GrainLawSearch::Gaps& gaps,
                    const FatigueCurve& tested, const std::vector<double>& loads,
                    MaterialFit& fit) {
  constexpr int steps = 100;
  const std::vector<double> targets = median_logs(tested, loads);
  for (std::size_t load = 0; load < loads.size(); ++load) {
    fit.reproduced.push_back(
        {loads[load], std::exp(targets[load]), std::exp(search.simulated(gaps, loads[load]))});
  }
  for (const double load : log_spaced(loads.front(), loads.back(), steps)) {
    fit.curve.push_back({load, std::exp(search.simulated(gaps, load))});
  }
  for (const FatiguePoint& point : fit.problem.tests.points) {
    const bool is_simulated = point.load <= loads.back() * (1 + least_scatter);
    fit.residuals.push_back(
        is_simulated ? std::log(point.result) - search.simulated(gaps, point.load) : NAN);
  }
}

void add_draws(const GrainLawSearch& search, const GrainLawSearch::Gaps& settled,
               const SimulatedSpecimens& specimens, const FatigueStudy& study,
               const std::vector<double>& loads, MaterialFit& fit) {
  std::vector<GrainLawSearch::Gaps> gaps;
  for (const Toughness& shape : fit.problem.other_shapes) {
    Material grains = fit.material;
    grains.toughness = shape;
    grains = scaled_to_tests(grains, specimens);
    fit.drawn_toughnesses.push_back(grains.toughness);
    gaps.push_back(search.moved_to(grains, settled));
  }
  if (gaps.empty()) {
    fit.drawn_toughnesses.push_back(fit.material.toughness);
    gaps.push_back(settled);
  }
  fit.draws.resize(study.draws.size());
  parallel_for("resampling", study.draws.size(), [&](std::size_t number) {
    const std::size_t shape = number % gaps.size();
    const std::vector<double> targets = median_logs(study.draws[number], loads);
    fit.draws[number] = {shape, search.law_of(search.fit(gaps[shape], targets))};
  });
}

} // namespace

Interval MaterialFit::interval(double Growth::*parameter) const {
  std::vector<double> values;
  values.reserve(draws.size());
  for (const MaterialDraw& draw : draws) {
    values.push_back(draw.growth.*parameter);
  }
  // Resamples that gave no law may belong at either end, so they count against both.
  values.resize(values.size() + specimens.unbounded, NAN);
  const Interval central = percentile_interval(std::move(values), bootstrap_confidence);
  return std::isnan(central.low) ? Interval{0, HUGE_VAL} : central;
}

MaterialFit fit_material(const MaterialCase& problem) {
  check_material_case(problem);
  const FatigueCase& tests = problem.tests;
  const FatigueStudy study = study_fatigue(tests);
  MaterialFit fit{problem, growth_fit_of(tests, study), problem.material};
  if (tests.test != FatigueTest::speed && study.best.exponent() <= least_exponent_with_plateau) {
    throw InputError(tests.place, "the tests give an exponent of 2.5 or less, under which a flaw "
                                  "has no typical life; check the columns and their units");
  }

  fit.flaw_stress = median_inert_strength(tests, study.best);
  check_strengths_are_lower(tests, study.best, fit.flaw_stress);
  const SimulatedSpecimens specimens(problem, fit.flaw_stress, study.best.exponent());
  fit.flaw = specimens.flaw();
  fit.material = scaled_to_tests(fit.material, specimens);
  fit.toughness_scale =
      fit.material.toughness_law().median() / problem.material.toughness_law().median();

  const FatigueCurve uniform = uniform_curve(study.best, specimens, fit.material);
  const std::vector<double> loads = loads_to_simulate(tests, study.best, uniform, fit.flaw_stress);
  const double still = tests.still.empty() ? 0 : std::ranges::max(tests.still);
  const GrainLawSearch search(tests, specimens, uniform, loads, still / uniform.toughness);
  const GrainLawSearch::Gaps gaps = search.settle(fit.material, median_logs(study.best, loads));
  fit.material.growth = search.law_of(gaps.at);

  fit.inert = {0, specimens.tested_inert(), specimens.inert(fit.material)};
  add_comparison(search, gaps, study.best, loads, fit);
  add_draws(search, gaps, specimens, study, loads, fit);
  fit.long_crack = long_crack(fit.material, specimens.gauge_length());
  fit.review =
      review_material(fit, {study.best.inert_deviation(), specimens.inert_deviation(fit.material)});
  return fit;
}

} // namespace fissura
