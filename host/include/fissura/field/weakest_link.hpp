#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fissura/field/equivalent_stress.hpp"

namespace fissura {

/// A population of flaws, which adds `coefficient (σ/scale)^exponent` to the risk of a reference
/// volume.
struct FlawTerm {
  double coefficient, exponent;
};

struct WeibullLaw {
  double modulus = 0;
  double scale = 0;
  double reference_volume = 0;
  double threshold = 0;
  Criterion criterion = Criterion::rankine;
  double poisson_ratio = 0;
  std::vector<FlawTerm> terms;
};

struct ElementRisk {
  std::uint64_t element = 0;
  double risk = 0; ///< -ln of its survival probability.
  double volume = 0;
  double peak_stress = 0;
  Vector3 position{}; ///< Of that peak.
};

struct SingularRing {
  double exponent_product = 0; ///< p m; from 2 on, a crack is certain to start at the tip.
  double probability = 0;
};

struct WeakestLink {
  WeibullLaw law;
  FieldInfo field;
  std::optional<double> step;
  double volume = 0;
  double peak_stress = 0;
  double risk = 0;
  double failure_probability = 0;
  double effective_volume = 0;
  double weibull_stress = 0;
  double mean_strength = 0; ///< Of the peak stress, as the whole load is scaled.
  double heterogeneity_1 = 0, heterogeneity_2 = 0, heterogeneity_m = 0;
  double target_probability = 0;
  double load_factor = 0;
  std::vector<ElementRisk> riskiest;
  std::vector<ElementRisk> elements; ///< All, if they were asked for.
  std::optional<SingularRing> ring;
  std::vector<std::string> warnings;
};

enum class ElementDetail : bool { riskiest, all };

/// A ring round a singular line, under `stress * g(angle) * (outer_radius / r)^exponent`.
struct Singularity {
  double exponent = 0;
  double stress = 0;
  double angular_integral = 0; ///< Of g to the power of the modulus.
  double front_length = 0;
  double inner_radius = 0, outer_radius = 0;
};

/// A specimen whose peak stress is its measured mean strength.
struct MeasuredStrength {
  Field specimen;
  double strength = 0;
  Location place;
};

struct WeakestLinkCase {
  WeibullLaw law;
  Field field;
  std::optional<double> step;               ///< The last, unless it is given.
  std::optional<MeasuredStrength> measured; ///< It sets the law's scale.
  std::optional<Singularity> singularity;
  double target_probability = 1e-3;
  Location step_place;
  /// In place of `step`, for steps whose times are the same: its place among them all, from 1.
  std::optional<std::uint64_t> step_number{};
};

WeakestLinkCase read_weakest_link_case(const Settings& settings);
WeakestLink assess(const WeakestLinkCase& problem, ElementDetail detail = ElementDetail::riskiest);
/// Both in one.
WeakestLink weakest_link(const Settings& settings, ElementDetail detail = ElementDetail::riskiest);

/// For ParaView: the file's own cells, or else a point for each element.
std::string risk_map(const WeakestLink& result);

} // namespace fissura
