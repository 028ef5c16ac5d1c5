#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "fissura/base/matrix.hpp"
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
};

inline constexpr std::array<std::string_view, 6> method_names{
    "closed form", "inversion", "bracket", "bounds", "chain", "sampled"};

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

inline constexpr std::array<std::string_view, 3> approximation_names{"paper", "paper_grains",
                                                                     "bound"};

struct CrackSolution {
  Grains grains;
  std::vector<Reach> exact; ///< By time.
  /// In the order of their names, by time and edge; NaN where one does not apply.
  std::array<Matrix<double>, approximation_names.size()> approximations;
};

struct Solution {
  Scenario scenario;
  double time_factor = 1; ///< The factor on time inside μ(t).
  std::vector<CrackSolution> cracks;
  std::optional<double> risk{}; ///< The failure probability at which its life was asked for.
};

} // namespace fissura
