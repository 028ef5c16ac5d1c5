#include "curve_choice.hpp"

#include <algorithm>

#include "inert_strength.hpp"

namespace fissura {
namespace {

/// A threshold or a region that is not there would slow the law at low K, so the evidence must be
/// strong. A plateau of strength that is missed would do so, and less will do.
constexpr double clear_gain = 0.01;
constexpr double likely_gain = 0.05;
constexpr double hinted_gain = 0.5;
/// Three regions can put a step anywhere, and so gain by chance more often than the F-test says.
constexpr double overwhelming_gain = 1e-4;
/// Region I of a curve that levels off. Anything else is a step, or no growth.
constexpr Bounds levelling_exponents{1, 500};
/// What a parameter must gain at the 1 % level, as a chi-square.
constexpr double price_of_a_parameter = 6.63;

/// Region II begins gradually where its time adds to that of the law, and in some records at once.
constexpr std::array plateau_knees{1.0, 2.5, 20.0};

constexpr Interval all_loads{0, HUGE_VAL};

void keep_better(FittedCurve& best, const FittedCurve& other) {
  if (other.squares < best.squares) {
    best = other;
  }
}

/// Whether the data can fix so many parameters, with something left to judge them by.
bool can_fix(const CurveFitter& fitter, std::size_t parameters) {
  return fitter.loads().size() >= parameters && fitter.logs().size() >= parameters + 3;
}

/// The load below which a share of the different loads lie. It leaves two at either end.
double load_at_share(const CurveFitter& fitter, double share) {
  const std::size_t count = fitter.loads().size();
  const auto index = static_cast<std::size_t>(share * static_cast<double>(count));
  return fitter.loads()[std::clamp<std::size_t>(index, 1, count - 2)];
}

/// The thresholds to start from, which lie ever closer below the lowest K.
std::vector<double> first_thresholds(const FatigueCase& problem, const CurveFitter& fitter,
                                     GrowthLaw law) {
  if (law == GrowthLaw::power) {
    return {NAN};
  }
  const double lowest = fitter.loads().front() / problem.toughness.value_or(1);
  return {0.1 * lowest, 0.7 * lowest, 0.95 * lowest, 0.995 * lowest};
}

/// The best curves of one law with region I alone, with a level or a sloping region II, and with
/// region III too.
struct RegionFits {
  FittedCurve one, two, sloping, three;
};

/// Whether each of the three regions governs at several loads. Otherwise they could make a region
/// of one stray point.
bool shows_three_regions(const FatigueCurve& curve, const CurveFitter& fitter) {
  constexpr int fewest_loads = 3;
  std::array<int, 3> loads{};
  for (const double load : fitter.loads()) {
    const double abscissa = curve.abscissa(load);
    if (curve.line.at(abscissa) < curve.plateau) {
      ++loads[0];
    } else {
      ++loads[curve.region_three.at(abscissa) < curve.plateau ? 1 : 2];
    }
  }
  return std::ranges::min(loads) >= fewest_loads;
}

FittedCurve fit_three_regions(const CurveFitter& fitter, double knee) {
  FittedCurve best;
  for (const double share : {0.15, 0.3, 0.45}) {
    for (const double top_share : {0.7, 0.88}) {
      const double bend = load_at_share(fitter, share);
      FatigueCurve start = fitter.line_within({0, bend});
      start.plateau = start.at(bend);
      start.knee = knee;
      start.region_three = fitter.line_within({load_at_share(fitter, top_share), HUGE_VAL}).line;
      const FittedCurve found = fitter.fit(start, Plateau::fitted);
      if (levelling_exponents.hold(found.curve.exponent()) &&
          shows_three_regions(found.curve, fitter)) {
        keep_better(best, found);
      }
    }
  }
  return best;
}

FittedCurve fit_two_regions(const CurveFitter& fitter, const std::vector<double>& thresholds,
                            double knee, Plateau plateau) {
  FittedCurve best;
  for (const double threshold : thresholds) {
    for (const double top : {load_at_share(fitter, 0.25), load_at_share(fitter, 0.6), HUGE_VAL}) {
      FatigueCurve start = fitter.line_within({0, top}, threshold);
      if (!levelling_exponents.hold(start.exponent())) {
        continue;
      }
      start.plateau = std::ranges::max(fitter.logs());
      start.plateau_k = fitter.loads().back();
      start.knee = knee;
      const FittedCurve found = fitter.fit(start, plateau);
      if (levelling_exponents.hold(found.curve.exponent())) {
        keep_better(best, found);
      }
    }
  }
  return best;
}

RegionFits fit_regions(const FatigueCase& problem, const CurveFitter& fitter, GrowthLaw law) {
  RegionFits fits;
  const std::vector<double> thresholds = first_thresholds(problem, fitter, law);
  for (const double threshold : thresholds) {
    keep_better(fits.one, fitter.fit(fitter.line_within(all_loads, threshold), Plateau::fixed));
  }
  const auto can_add = [&](std::size_t more) {
    return problem.plateau != false && can_fix(fitter, fits.one.parameters + more);
  };
  for (const double knee : plateau_knees) {
    if (can_add(1)) {
      keep_better(fits.two, fit_two_regions(fitter, thresholds, knee, Plateau::fitted));
    }
    if (law == GrowthLaw::power && can_add(2)) {
      keep_better(fits.sloping, fit_two_regions(fitter, thresholds, knee, Plateau::sloping));
    }
    if (law == GrowthLaw::power && can_add(3)) {
      keep_better(fits.three, fit_three_regions(fitter, knee));
    }
  }
  return fits;
}

/// The knee bears on the exponent, and scattered speeds seldom settle it.
void add_other_knees(const CurveFitter& fitter, ChosenCurve& chosen) {
  for (const double knee : plateau_knees) {
    if (knee == chosen.best.curve.knee) {
      continue;
    }
    FatigueCurve start = chosen.best.curve;
    start.knee = knee;
    const FittedCurve other = fitter.fit(start, chosen.best.plateau);
    FittedCurve with_fixed_knee = other;
    --with_fixed_knee.parameters;
    if (fitter.chance_of_gain(with_fixed_knee, chosen.best) > likely_gain) {
      chosen.rivals.push_back(other);
    }
  }
}

ChosenCurve choose_regions(const FatigueCase& problem, const CurveFitter& fitter,
                           const RegionFits& fits) {
  ChosenCurve chosen{fits.one};
  const auto consider = [&](const FittedCurve& richer, bool is_asked_for) {
    const double chance = fitter.chance_of_gain(chosen.best, richer);
    if (is_asked_for || chance < clear_gain) {
      chosen = {richer};
    } else if (chance < hinted_gain) {
      chosen.rivals = {richer};
    }
  };
  consider(fits.two, problem.plateau == true);
  if (chosen.best.curve.has_plateau()) {
    consider(fits.sloping, false);
  }
  if (fitter.chance_of_gain(chosen.best, fits.three) < overwhelming_gain) {
    chosen = {fits.three};
  }
  if (chosen.best.curve.has_plateau()) {
    add_other_knees(fitter, chosen);
  }
  return chosen;
}

/// A curve that levels off bends as a threshold does, so the threshold must beat the power law with
/// every region that helps it. The laws are not nested, so this F-test is only a guide.
double chance_of_threshold(const CurveFitter& fitter, const RegionFits& straight,
                           const FittedCurve& curved) {
  const auto freedom = static_cast<double>(fitter.logs().size() - curved.parameters);
  FittedCurve rival = straight.one;
  for (FittedCurve other : {straight.two, straight.sloping, straight.three}) {
    const double more =
        static_cast<double>(other.parameters) - static_cast<double>(curved.parameters);
    other.squares *= std::exp(price_of_a_parameter * std::max(more, 0.0) / freedom);
    keep_better(rival, other);
  }
  rival.parameters = curved.parameters - 1;
  return fitter.chance_of_gain(rival, curved);
}

void refuse_an_unfitted_plateau(const FatigueCase& problem, const FittedCurve& chosen) {
  if (problem.plateau == true && !chosen.curve.has_plateau()) {
    throw InputError(problem.place, "these data are too few, or too steep, to fit a plateau to; "
                                    "test at more loads, or remove the key plateau");
  }
}

/// The plateau is the stated strength, as a geometric mean. That depends a little on the scatter,
/// which the fit gives.
FittedCurve fit_stated_plateau(const FatigueCase& problem, const CurveFitter& fitter,
                               FittedCurve found) {
  constexpr int rounds = 3;
  for (int round = 0; round < rounds; ++round) {
    found.curve.plateau = log_of_stated_strength(problem, found.curve.inert_deviation());
    found = fitter.fit(found.curve, Plateau::fixed);
  }
  return found;
}

FittedCurve fit_free_plateau(const CurveFitter& fitter, const FittedCurve& straight) {
  constexpr double a_little_higher = 0.03;
  FittedCurve best;
  for (const double highest : {load_at_share(fitter, 0.3), HUGE_VAL}) {
    FatigueCurve start = fitter.line_within({0, highest});
    start.plateau = straight.curve.at(fitter.loads().back()) + a_little_higher;
    keep_better(best, fitter.fit(start, Plateau::fitted));
  }
  return best;
}

} // namespace

ChosenCurve choose_speed_curve(const FatigueCase& problem, const CurveFitter& fitter) {
  const RegionFits straight = fit_regions(problem, fitter, GrowthLaw::power);
  ChosenCurve chosen = choose_regions(problem, fitter, straight);
  const bool can_test = fitter.logs().size() >= 6 && fitter.loads().size() >= 4 &&
                        fitter.loads().back() < problem.toughness.value_or(0);
  if (can_test || problem.law == GrowthLaw::evans_wiederhorn) {
    const ChosenCurve curved =
        choose_regions(problem, fitter, fit_regions(problem, fitter, GrowthLaw::evans_wiederhorn));
    const double chance = can_test ? chance_of_threshold(fitter, straight, curved.best) : 1;
    if (problem.law ? problem.law == GrowthLaw::evans_wiederhorn : chance < clear_gain) {
      chosen = curved;
    }
    chosen.threshold_p_value = can_test ? std::optional(chance) : std::nullopt;
  }
  refuse_an_unfitted_plateau(problem, chosen.best);
  return chosen;
}

ChosenCurve choose_strength_curve(const FatigueCase& problem, const CurveFitter& fitter) {
  const FittedCurve straight = fitter.fit(fitter.line_within(all_loads), Plateau::fixed);
  const double exponent = straight.curve.exponent();
  const bool may_level =
      problem.plateau != false && exponent > least_exponent_with_plateau && std::isfinite(exponent);
  ChosenCurve chosen{straight};
  if (may_level && problem.inert_strength) {
    chosen.best = fit_stated_plateau(problem, fitter, straight);
  }
  if (may_level && can_fix(fitter, 3)) {
    const FittedCurve free = fit_free_plateau(fitter, straight);
    const double chance = fitter.chance_of_gain(chosen.best, free);
    if (problem.inert_strength) {
      chosen.best = chance < clear_gain ? free : chosen.best;
    } else if (problem.plateau == true || chance < 2 * likely_gain) {
      // Against a straight line the test has one side, since a plateau can only bend it down.
      chosen.best = free;
    } else if (chance < hinted_gain) {
      chosen.rivals = {free};
    }
  }
  refuse_an_unfitted_plateau(problem, chosen.best);
  return chosen;
}

} // namespace fissura
