#include "material_review.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "fatigue_words.hpp"
#include "fissura/base/format.hpp"

namespace fissura {
namespace {

/// The ratios within which a test counts as reproduced. Speeds are held as lives are.
constexpr double strength_tolerance = 1.02;
constexpr double life_tolerance = 1.2;
constexpr double toughness_tolerance = 1.1;
/// Scatters are known only roughly.
constexpr double scatter_tolerance = 1.5;

double ratio_apart(double one, double other) { return std::max(one / other, other / one); }

void warn_of_misses(const MaterialFit& fit, std::vector<std::string>& warnings) {
  const FatigueTest test = fit.problem.tests.test;
  const Reproduction worst = std::ranges::max(fit.reproduced, {}, [](const Reproduction& own) {
    return ratio_apart(own.simulated, own.tested);
  });
  if (ratio_apart(worst.simulated, worst.tested) >
      (test == FatigueTest::stress_rate ? strength_tolerance : life_tolerance)) {
    warnings.push_back(fmt::format(
        "at {} the simulated specimens give {} where the tests give {}, and no better law was "
        "found for these grains; check the shape of the toughness, or leave that load out",
        load_in_words(test, worst.load), result_in_words(test, worst.simulated),
        result_in_words(test, worst.tested)));
  }
  if (!std::isnan(fit.specimens.best.plateau_speed)) {
    warnings.push_back(fmt::format(
        "the speeds level off at about {:.2g} m/s, and the material follows only region I, below "
        "that; on the plateau it cracks faster than the specimens did",
        fit.specimens.best.plateau_speed));
  }
}

void warn_of_flaw(const MaterialFit& fit, const Crack& flaw, const InertScatters& scatters,
                  std::vector<std::string>& warnings) {
  const double tested = fit.problem.tests.toughness.value_or(NAN);
  const double implied = fit.long_crack.toughness.value;
  if (ratio_apart(implied, tested) > toughness_tolerance) {
    warnings.push_back(fmt::format(
        "a long crack in this material has a toughness of {}, and the specimens had {}; it is "
        "fitted to flaws of {}, and {} for cracks that cross many more grains",
        format_k(implied), format_k(tested), format_length(flaw.start),
        implied > tested ? "errs on the unsafe side" : "errs on the safe side"));
  }
  if (scatters.tested > 0 && scatters.simulated > scatter_tolerance * scatters.tested) {
    warnings.push_back(fmt::format(
        "the grains alone scatter the strength by {:.2g} %, and the tests show only {:.2g} % from "
        "all causes; the toughness is too wide for this material, so check its shape",
        100 * scatters.simulated, 100 * scatters.tested));
  }
  if (flaw.start < fit.material.grain_size) {
    warnings.push_back(fmt::format(
        "the specimens' flaw of {} is smaller than a grain, so their strength rests on one or two "
        "grains; check grain_size and the units",
        format_length(flaw.start)));
  }
}

} // namespace

FitReview review_material(const MaterialFit& fit, const InertScatters& scatters) {
  FitReview review = fit.specimens.review;
  warn_of_misses(fit, review.warnings);
  if (fit.flaw) {
    warn_of_flaw(fit, *fit.flaw, scatters, review.warnings);
  }
  return review;
}

} // namespace fissura
