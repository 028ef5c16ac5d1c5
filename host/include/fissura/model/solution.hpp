#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "fissura/base/matrix.hpp"
#include "fissura/model/labels.hpp"
#include "fissura/model/scenario.hpp"

namespace fissura {

/// How a row of exact probabilities was found.
enum class Method : std::uint8_t {
  closed_form,
  inversion, ///< Its error is an estimate.
  bracket,   ///< Its error is half the width of a rigorous bracket.
  bounds,    ///< No exact solution is known: the error spans simpler problems on either side.
  chain,     ///< Under a changing load. Its error is an estimate.
  /// The last edge is sampled by importance, with an error of at least three standard errors. The
  /// others have what bounds the solver found.
  sampled,
  quadrature, ///< Among correlated grains, at time 0 and at endurance. Its error is an estimate.
};

inline constexpr std::array<std::string_view, 7> method_names{
    "closed form", "inversion", "bracket", "bounds", "chain", "sampled", "quadrature"};

/// P(the tip is at or beyond each edge) at one time. The truth is within `error` of `value`.
struct Reach {
  std::vector<double> value;
  std::vector<double> error;
  Method method = Method::closed_form;

  /// Whether the values short of the last edge may be no more than the middles of wide bounds.
  [[nodiscard]] bool has_only_bounds() const {
    return method == Method::bounds || method == Method::sampled;
  }
  [[nodiscard]] double lower(std::size_t edge) const {
    return std::max(0.0, value[edge] - error[edge]);
  }
  [[nodiscard]] double upper(std::size_t edge) const {
    return std::min(1.0, value[edge] + error[edge]);
  }
};

/// The first three formulas, which every solution has room for.
inline constexpr std::array<std::string_view, 3> approximation_names{"paper", "paper_grains",
                                                                     "bound"};

/// Whether its grains are independent and of one length, as the paper's formulas take them to be.
inline bool has_ideal_grains(const Material& material) {
  return material.grain_lengths == GrainLengths::constant && !material.is_correlated();
}

/// What a formula gives for the reach, by time and edge; NaN where it does not apply.
struct FormulaReach {
  std::string name;
  Matrix<double> reach;
};

/// The same within a solution.
struct FormulaView {
  std::string_view name;
  const Matrix<double>* reach;
};

struct CrackSolution {
  Grains grains;
  std::vector<Reach> exact; ///< By time.
  /// In the order of their names. `formulas` lists them with the rest.
  std::array<Matrix<double>, approximation_names.size()> approximations;
  std::vector<FormulaReach> further_formulas{};

  [[nodiscard]] std::vector<FormulaView> formulas() const;
  /// Null if it has none of that name.
  [[nodiscard]] const Matrix<double>* formula(std::string_view name) const;
  /// Adds it, or replaces that of its name.
  void set_formula(FormulaReach formula);
};

struct Solution {
  Scenario scenario;
  double time_factor = 1; ///< The factor on time inside μ(t).
  std::vector<CrackSolution> cracks;
  std::optional<double> risk{}; ///< The failure probability at which its life was asked for.
  Labels labels{};
};

} // namespace fissura
