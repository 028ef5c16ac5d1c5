#include "case_checks.hpp"

#include <algorithm>

#include "fissura/base/require.hpp"
#include "fissura/cleavage/cleavage_checks.hpp"
#include "fissura/model/checks.hpp"
#include "fissura/part/part_checks.hpp"

namespace fissura {
namespace {

constexpr Bounds resample_counts{0, 1e7, "at most 1e7"};

void check_speeds(const FatigueCase& problem) {
  require(problem.law != GrowthLaw::table, "a table needs no fit; clear law, or choose another");
  require(problem.law != GrowthLaw::evans_wiederhorn || problem.toughness,
          "the Evans-Wiederhorn law is one of K/Kc; give toughness, that of the specimens");
  constexpr double rounding = 1e-9;
  const Bounds up_to_toughness{0, problem.toughness.value_or(infinity) * (1 + rounding),
                               "at most the toughness, in Pa m^0.5"};
  require_each("points", problem.points, up_to_toughness, "load", &FatiguePoint::load);
  const double lowest_moving = std::ranges::min(problem.points, {}, &FatiguePoint::load).load;
  require_each("still", problem.still,
               {0, lowest_moving, "from 0 to the least K at which the crack moved"});
}

void check_series(const std::string& name, const TestSeries& series) {
  require_within(name + ".temperature", series.temperature, bounds::any);
  require(series.loads.size() >= 2, name + ".loads needs at least two steps; add the others");
  require_each(name + ".loads", series.loads, bounds::not_negative);
  require_rising(name + ".loads", series.loads, Ties::refused);
  require_size(name + ".sites", series.sites.size(), series.loads.size(), "load");
  for (std::size_t step = 0; step < series.sites.size(); ++step) {
    const std::string sites = item_name(name + ".sites", step);
    require_each(sites, series.sites[step], bounds::finite, "stress", &CleavageSite::stress);
    require_each(sites, series.sites[step], bounds::not_negative, "volume", &CleavageSite::volume);
  }
  require(!series.toughness.empty(), name + ".toughness is empty; give its tests");
  require_each(name + ".toughness", series.toughness,
               {series.loads.front(), series.loads.back(), "within the computed loads"});
}

} // namespace

void check_case(const PooledCase& problem) {
  require(!problem.series.empty(), "there is no series; add one, with a field and strengths");
  check_flaw_response("law", problem.law);
  require(problem.law.threshold == 0 && !problem.law.is_heated(),
          "the pooled law has no threshold and one temperature; clear those");
  require_within("confidence", problem.confidence, pooled_confidences);
}

void check_case(const FatigueCase& problem) {
  require_count("resamples", problem.resamples, resample_counts);
  require_kind("test", problem.test, FatigueTest::constant_stress);
  require_each("points", problem.points, bounds::positive, "load", &FatiguePoint::load);
  require_each("points", problem.points, bounds::finite_positive, "result", &FatiguePoint::result);
  require(problem.test == FatigueTest::constant_stress ||
              std::ranges::none_of(problem.points, &FatiguePoint::censored),
          "only a life under constant stress can be censored; leave such points out");
  require_if_given("toughness", problem.toughness, bounds::positive);
  require_if_given("inert_strength", problem.inert_strength, bounds::positive);
  require_if_given("shape_factor", problem.shape_factor, bounds::positive);
  require_kind("inert_statistic", problem.inert_statistic, InertStatistic::scale);
  require_each("life_stresses", problem.life_stresses, bounds::positive);
  require(problem.test != FatigueTest::speed || problem.life_stresses.empty(),
          "speeds give no life without a flaw; clear life_stresses");
  require(problem.test != FatigueTest::constant_stress || !problem.plateau,
          "only speeds and strengths level off; clear plateau");
  if (problem.test != FatigueTest::speed) {
    require(problem.still.empty() && problem.law.value_or(GrowthLaw::power) == GrowthLaw::power,
            "still and law are for speeds, and other tests give a power law; clear them");
  } else if (!problem.points.empty()) {
    check_speeds(problem);
  }
}

void check_case(const IndentationCase& problem) {
  require_count("resamples", problem.resamples, resample_counts);
  const Material& material = problem.material;
  check_microstructure(material);
  require(material.grain_lengths == GrainLengths::constant && material.max_deflection == 0,
          "the fit finds the toughness that cracks meet among grains of one length; clear "
          "grain_lengths and max_deflection");
  require(!material.is_correlated(), "the fit is for independent grains; clear correlation_length");
  require_within("hold", problem.hold, indentation_holds);
  require_within("start", problem.start, bounds::not_negative);
  require(problem.constant.has_value() != problem.mean_toughness.has_value(),
          "lengths show only the ratio of constant and mean_toughness; give exactly one of them");
  require_if_given("constant", problem.constant, bounds::positive);
  require_if_given("mean_toughness", problem.mean_toughness, bounds::positive);
  require_if_given("noise", problem.noise, length_noises);
  require_kind("method", problem.method, FitMethod::least_squares);
  require_each("series", problem.series, bounds::positive, "load", &IndentSeries::load);
  std::vector<double> all;
  for (std::size_t index = 0; index < problem.series.size(); ++index) {
    const std::vector<double>& lengths = problem.series[index].lengths;
    const std::string name = item_name("series", index, "lengths");
    require(!lengths.empty(), name + " is empty; leave that series out");
    require_each(name, lengths, indent_lengths(problem));
    require_rising(name, lengths, Ties::allowed);
    all.insert(all.end(), lengths.begin(), lengths.end());
  }
  require(all.size() >= least_indent_cracks &&
              std::ranges::max(all) - std::ranges::min(all) >= material.grain_size,
          "a fit needs at least 10 cracks, differing by more than a grain; measure more");
}

void check_case(const CalibrationCase& problem) {
  check_beremin_law(problem.law);
  require_within("law.reference_volume", problem.law.reference_volume, bounds::positive);
  require_within("lowest_modulus", problem.lowest_modulus, beremin_moduli);
  require_within("highest_modulus", problem.highest_modulus, beremin_moduli);
  require(problem.highest_modulus > problem.lowest_modulus,
          "highest_modulus is not above lowest_modulus; raise it, or fix law.modulus");
  require_kind("ranking", problem.ranking, Ranking::temperature);
  require_count("subsets", problem.subsets, bounds::at_least_one);
  require(!problem.series.empty(), "there are no tests; add a series");
  for (std::size_t index = 0; index < problem.series.size(); ++index) {
    check_series(item_name("series", index), problem.series[index]);
  }
}

} // namespace fissura
