#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fissura/analysis/long_crack.hpp"
#include "fissura/fit/growth_fit.hpp"
#include "fissura/model/scenario.hpp"

// A law that is fitted to specimens describes a crack across many grains, which waits at the
// toughest. This fit finds the grains' own law, under which simulated specimens behave as the
// real ones did.

namespace fissura {

struct MaterialCase {
  /// Its grains and the shape of its toughness are kept. The scale and the growth law are sought.
  Material material;
  FatigueCase tests;
  std::optional<double> gauge_length{}; ///< Over which speeds were measured.
  /// Other shapes that the toughness may as well have. The draws take them in turn.
  std::vector<Toughness> other_shapes{};
  std::string other_keys{}; ///< Lines of `[material]` that play no part, to be written out again.
};

MaterialCase read_material_case(const Settings& settings);

/// Medians, in the unit of the tests' results.
struct Reproduction {
  double load = 0; ///< 0 for the inert test.
  double tested = 0;
  double simulated = 0;
};

struct MaterialDraw {
  std::size_t shape = 0; ///< Among the fit's `drawn_toughnesses`.
  Growth growth;
};

struct MaterialFit {
  MaterialCase problem;
  GrowthFit specimens; ///< The tests' own law.
  Material material;
  double toughness_scale = 1; ///< The factor on the case's toughness.

  /// The crack of a specimen of the median strength, under `flaw_stress`. None for speeds alone.
  std::optional<Crack> flaw{};
  double flaw_stress = 0;
  /// The strength of that specimen, or else the toughness of a long crack.
  Reproduction inert{};
  std::vector<Reproduction> reproduced{};
  std::vector<FatiguePoint> curve{}; ///< The simulated median, over the loads of `reproduced`.
  std::vector<double> residuals{};   ///< By test: the logarithm of its result over that.
  LongCrack long_crack{};

  std::vector<Toughness> drawn_toughnesses{};
  std::vector<MaterialDraw> draws{}; ///< One for each of the specimens' resamples.
  FitReview review{};

  /// The central 95 % of the draws.
  [[nodiscard]] Interval interval(double Growth::*parameter) const;
};

MaterialFit fit_material(const MaterialCase& problem);

} // namespace fissura
