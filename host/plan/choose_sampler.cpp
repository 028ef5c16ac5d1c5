#include <algorithm>
#include <cmath>

#include "fissura/base/kinds.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/model/loaded_crack.hpp"
#include "fissura/plan/leap/leap_ladder.hpp"
#include "fissura/plan/plan.hpp"
#include "plan_tables.hpp"

namespace fissura {
namespace {

/// What a realisation meets before it ends, on average.
struct GrainsMet {
  double all = 0;
  double slow = 0; ///< Those that do not break at once.
};

/// Roughly, from K at 64 points of each of up to 16 cracks, and under the highest load.
GrainsMet grains_met(const Scenario& scenario, const LoadHistory& history) {
  constexpr int points = 64;
  const Material& material = scenario.material;
  const ToughnessLaw law = material.toughness_law();
  const double endurance = material.growth.crossable_ratio(material.grain_size, infinity);
  const std::size_t cracks = std::min<std::size_t>(scenario.cracks.size(), 16);
  GrainsMet met;
  for (std::size_t index = 0; index < cracks; ++index) {
    const Crack& crack = scenario.cracks[index * scenario.cracks.size() / cracks];
    const double grains = grain_count(crack, material.grain_size) / points;
    const LoadedCrack loaded(crack, harshest_factors(crack, history.steps()));
    double reach = 1 / static_cast<double>(cracks);
    for (int point = 0; point < points; ++point) {
      const double x = std::lerp(crack.start, crack.end, (point + 0.5) / points);
      const double k = std::max(loaded.at(x), 1e-9);
      const double arrests = std::clamp(law.tails(k * endurance).above, 1e-300, 1 - 1e-9);
      const double hazard = -std::log1p(-arrests) * grains;
      const double entered = reach * -std::expm1(-hazard) / arrests;
      met.all += entered;
      met.slow += entered * law.tails(k).above;
      reach *= std::exp(-hazard);
    }
  }
  return met;
}

/// A leap costs little more than an event, or several grains. Where it would save few of them, the
/// samplers that have no bias are kept.
bool leaping_pays(const Scenario& scenario, const LoadHistory& history) {
  const GrainsMet met = grains_met(scenario, history);
  if (met.slow > met.all / 3) {
    return false;
  }
  if (!is_steady(scenario, history)) {
    return met.all >= 32;
  }
  if (met.slow < 16) {
    return false;
  }
  const TimeSpread spread = time_spread(scenario.material);
  return spread.width >= 6 && !spread.has_corners;
}

} // namespace

bool is_steady(const Scenario& scenario, const LoadHistory& history) {
  return scenario.material.grain_lengths == GrainLengths::constant && history.is_constant() &&
         !history.has_paces() && !sums_loads(scenario, history) && !scenario.given_crossable_by;
}

Sampler choose_sampler(const Scenario& scenario, Sampler wanted) {
  check_material_and_cracks(scenario);
  return choose_sampler(scenario, LoadHistory(scenario), wanted);
}

Sampler choose_sampler(const Scenario& scenario, const LoadHistory& history, Sampler wanted) {
  if (name_of(wanted).empty()) {
    unknown_kind();
  }
  if (wanted == Sampler::grain || scenario.given_crossable_by ||
      scenario.material.is_correlated()) {
    return Sampler::grain;
  }
  // `leap` does not time the grains that it passes, of which one may be the slowest.
  if (!scenario.tallies_slowest && (wanted == Sampler::leap || (wanted == Sampler::automatic &&
                                                                leaping_pays(scenario, history)))) {
    return Sampler::leap;
  }
  return is_steady(scenario, history) ? Sampler::event : Sampler::grain;
}

} // namespace fissura
