#include <algorithm>
#include <cmath>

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
GrainsMet grains_met(const Scenario& scenario) {
  constexpr int points = 64;
  const Material& material = scenario.material;
  const ToughnessLaw law = material.toughness_law();
  const double endurance = material.growth.crossable_ratio(material.grain_size, infinity);
  const double factor = std::ranges::max(scenario.service, {}, &ServiceStep::factor).factor;
  const std::size_t cracks = std::min<std::size_t>(scenario.cracks.size(), 16);
  GrainsMet met;
  for (std::size_t index = 0; index < cracks; ++index) {
    const Crack& crack = scenario.cracks[index * scenario.cracks.size() / cracks];
    const double grains = grain_count(crack, material.grain_size) / points;
    double reach = 1 / static_cast<double>(cracks);
    for (int point = 0; point < points; ++point) {
      const double x = std::lerp(crack.start, crack.end, (point + 0.5) / points);
      const double k = std::max(factor * crack.scale * k_at(crack.path, x), 1e-9);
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
bool leaping_pays(const Scenario& scenario) {
  const GrainsMet met = grains_met(scenario);
  if (met.slow > met.all / 3) {
    return false;
  }
  if (!is_steady(scenario)) {
    return met.all >= 32;
  }
  if (met.slow < 16) {
    return false;
  }
  const TimeSpread spread = time_spread(scenario.material);
  return spread.width >= 6 && !spread.has_corners;
}

} // namespace

bool is_steady(const Scenario& scenario) {
  return scenario.material.grain_lengths == GrainLengths::constant &&
         scenario.service.size() == 1 && scenario.service[0].pace == 1 &&
         !scenario.given_crossable_by;
}

Sampler choose_sampler(const Scenario& scenario, Sampler wanted) {
  if (wanted == Sampler::grain || scenario.given_crossable_by) {
    return Sampler::grain;
  }
  if (wanted == Sampler::leap || (wanted == Sampler::automatic && leaping_pays(scenario))) {
    return Sampler::leap;
  }
  return is_steady(scenario) ? Sampler::event : Sampler::grain;
}

} // namespace fissura
