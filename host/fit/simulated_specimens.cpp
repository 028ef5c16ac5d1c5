#include "simulated_specimens.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "fissura/analysis/simulated_test.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/kinds.hpp"
#include "fissura/base/log_spaced.hpp"
#include "fissura/model/gauge.hpp"

namespace fissura {
namespace {

/// On Weibull paper. Either comes to about 0.5 % of a life.
constexpr double inert_tolerance = 1e-4;
constexpr double fatigue_tolerance = 2e-3;
constexpr std::uint64_t specimen_realisations = 20000;

/// The time that is left falls as the length to the power `1 - n/2`, so the crack is followed until
/// that is a thousandth. It goes at least to three times its first K, past the toughest grains.
Crack specimen_flaw(const FatigueCase& tests, double strength, double exponent, double grain_size) {
  constexpr Interval lengthenings{10, 100};
  constexpr double fewest_grains = 20;
  constexpr double most_grains = 5e4;
  constexpr int rows = 60;
  const double toughness = tests.toughness.value_or(NAN);
  const double size = std::pow(toughness / (tests.shape_factor.value_or(NAN) * strength), 2);
  const double needed = std::pow(1e3, 2 / std::max(exponent - 2, 1.0));
  const double end = std::max(size * std::clamp(needed, lengthenings.low, lengthenings.high),
                              size + fewest_grains * grain_size);
  if (end > most_grains * grain_size) {
    throw InputError(
        tests.place,
        fmt::format("the specimens' flaw would be {} deep, which is too many grains of "
                    "{} to follow; check the units of toughness, inert_strength and "
                    "grain_size",
                    format_length(size), format_length(grain_size)));
  }
  Curve k{log_spaced(size, end, rows), {}};
  for (const double length : k.x) {
    k.y.push_back(toughness * std::sqrt(length / size));
  }
  return {"specimen", "the flaw of a specimen", k, k.x.front(), k.x.back()};
}

} // namespace

SimulatedSpecimens::SimulatedSpecimens(const MaterialCase& problem, double strength,
                                       double exponent)
    : tests_(problem.tests), strength_(strength),
      gauge_length_(problem.gauge_length.value_or(usual_gauge_length(problem.material))) {
  if (!std::isnan(strength)) {
    flaw_ = specimen_flaw(tests_, strength, exponent, problem.material.grain_size);
  }
}

double SimulatedSpecimens::gauge_toughness(const Material& material) const {
  return gauge_k * median_result(gauge_specimen(material, gauge_length_),
                                 {Loading::inert, 0, 0, inert_tolerance})
                       .value;
}

double SimulatedSpecimens::inert(const Material& material) const {
  if (!flaw_) {
    return gauge_toughness(material);
  }
  return strength_ *
         median_result({"", material, {*flaw_}}, {Loading::inert, 0, 0, inert_tolerance}).value;
}

double SimulatedSpecimens::tested_inert() const {
  return flaw_ ? strength_ : tests_.toughness.value_or(NAN);
}

double SimulatedSpecimens::inert_deviation(const Material& material) const {
  constexpr double deviations_between_quartiles = 1.349;
  if (!flaw_) {
    return NAN;
  }
  const TestOutcome outcome =
      simulate_test({"", material, {*flaw_}}, {.guess = 1}, std::array{0.25, 0.75});
  return std::log(outcome.quantiles[1].value / outcome.quantiles[0].value) /
         deviations_between_quartiles;
}

Estimate SimulatedSpecimens::result(const Material& material, double load, double expected) const {
  const auto median = [&](const Scenario& specimen, Loading loading, double size, double guess) {
    return median_result(specimen,
                         {loading, size, guess, fatigue_tolerance, specimen_realisations});
  };
  const Scenario flawed{"", material, {flaw_.value_or(Crack{})}};
  switch (tests_.test) {
  case FatigueTest::speed:
    return speed_over(gauge_length_, median(gauge_specimen(material, gauge_length_), Loading::hold,
                                            load / gauge_k, gauge_length_ / expected));
  case FatigueTest::stress_rate:
    return times_factor(median(flawed, Loading::ramp, load / strength_, expected / strength_),
                        strength_);
  case FatigueTest::constant_stress:
    return median(flawed, Loading::hold, load / strength_, expected);
  }
  unknown_kind();
}

} // namespace fissura
