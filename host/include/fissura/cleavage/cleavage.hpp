#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "fissura/field/field.hpp"

namespace fissura {

enum class History : std::uint8_t { running_max, since_yield, current };
/// What `1 - exp(-λ p)` multiplies.
enum class StrainCorrection : std::uint8_t { none, stress, integrand };

/// Beremin's model. Codes differ on the plastic zone and the history, so both are explicit.
struct BereminLaw {
  double modulus = 0;
  double scale = 0;
  double reference_volume = 0;
  double plastic_threshold = 0;
  double min_stress = 0;
  History history = History::running_max;
  bool average_pressure = false;
  std::optional<double> critical_strain; ///< Beyond it, stress is damped by exp(-(p - p_c)/τ).
  double strain_tolerance = 0;
  StrainCorrection correction = StrainCorrection::none;
  double nucleation_rate = 0; ///< λ
};

/// `modulus`, `scale` and `nucleation_rate` are 0 if they are absent.
BereminLaw read_beremin_law(const Setting& section);

/// A point of the plastic zone, after history and filters.
struct CleavageSite {
  double stress, volume, plastic_strain;
};

/// Calls `visit(step, site)` for every point, steps in rising order. One that does not count has
/// no volume.
FieldInfo visit_cleavage_sites(const Field& field, const BereminLaw& law,
                               const std::function<void(double, const CleavageSite&)>& visit);
/// The same with the place of each step among them, from 0, since two may have one time.
using CleavageVisitor = std::function<void(std::size_t index, double step, const CleavageSite&)>;
FieldInfo visit_cleavage_steps(const Field& field, const BereminLaw& law,
                               const CleavageVisitor& visit);
/// The field of a section, which may not name one step.
Field open_history(const Settings& settings, const Setting& section);
/// The sites of that.
FieldInfo read_cleavage_sites(const Settings& settings, const Setting& field, const BereminLaw& law,
                              const std::function<void(double, const CleavageSite&)>& visit);

/// The site with the law's plastic-strain correction.
CleavageSite corrected(CleavageSite site, const BereminLaw& law);

struct CleavageStep {
  double step, weibull_stress, failure_probability, peak_stress, plastic_volume;
};

struct MeshAdvice {
  double opening, notch_radius, refined_zone, smallest_element, largest_element;
};

struct Cleavage {
  BereminLaw law;
  FieldInfo field;
  std::vector<CleavageStep> steps;
  std::optional<MeshAdvice> advice;
};

/// The crack for which a mesh is to be made.
struct LoadedCrackTip {
  double k = 0;
  double yield_stress = 0, young_modulus = 0, poisson_ratio = 0;
  double alpha = 0.5; ///< The opening is `alpha K² / (yield_stress E')`.
};

/// It has a field, a crack tip or both.
struct CleavageCase {
  BereminLaw law;
  std::optional<Field> field;
  std::optional<LoadedCrackTip> tip;
};

CleavageCase read_cleavage_case(const Settings& settings);
Cleavage assess(const CleavageCase& problem);
/// Both in one.
Cleavage cleavage(const Settings& settings);

} // namespace fissura
