#include "cleavage_checks.hpp"

#include "fissura/base/require.hpp"

namespace fissura {

void check_beremin_law(const BereminLaw& law) {
  if (law.modulus != 0) {
    require_within("law.modulus", law.modulus, beremin_moduli);
  }
  require_within("law.plastic_threshold", law.plastic_threshold, strain_range);
  require_within("law.min_stress", law.min_stress, bounds::not_negative);
  require_kind("law.history", law.history, History::current);
  require_if_given("law.critical_strain", law.critical_strain, strain_range);
  require_within("law.strain_tolerance", law.strain_tolerance, bounds::not_negative);
  require_kind("law.correction", law.correction, StrainCorrection::integrand);
  require_within("law.nucleation_rate", law.nucleation_rate, bounds::not_negative);
}

void check_case(const CleavageCase& problem) {
  require(problem.field || problem.tip, "the case is empty; give it a field, a tip or both");
  if (const std::optional<LoadedCrackTip>& tip = problem.tip) {
    require_within("tip.k", tip->k, bounds::positive);
    require_within("tip.yield_stress", tip->yield_stress, bounds::positive);
    require_within("tip.young_modulus", tip->young_modulus, bounds::positive);
    require_within("tip.poisson_ratio", tip->poisson_ratio, bounds::poisson_ratio);
    require_within("tip.alpha", tip->alpha, bounds::positive);
  }
  if (problem.field) {
    const BereminLaw& law = problem.law;
    require_within("law.modulus", law.modulus, beremin_moduli);
    require_within("law.scale", law.scale, bounds::positive);
    require_within("law.reference_volume", law.reference_volume, bounds::positive);
    require(law.correction == StrainCorrection::none || law.nucleation_rate > 0,
            "law.correction needs a nucleation_rate; give one above 0, or no correction");
  }
}

} // namespace fissura
