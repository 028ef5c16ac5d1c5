#pragma once

#include <algorithm>
#include <cstdint>

#include "fissura/model/step_factors.hpp"

namespace fissura {

/// The load during a stage, as a rule that gives a grain's K from its terms.
struct StageLoad {
  enum class Shape : std::uint8_t {
    linear, ///< The factors go from `from` to `to`.
    /// It stands for many loads, whose factors lie between those two. Each grain has the highest K
    /// that they allow,
    highest,
    lowest, ///< or the lowest.
  };

  StepFactors factors;
  Shape shape = Shape::linear;

  /// One level factor on the main load alone.
  static StageLoad of_factor(double factor) { return {{{factor}, {factor}}}; }

  [[nodiscard]] bool ramps() const { return shape == Shape::linear && !factors.is_level(); }
  [[nodiscard]] FactorRange range() const {
    FactorRange both;
    both.include(factors);
    return both;
  }

  /// K at its two ends. It is not cut at 0.
  struct Ends {
    double from, to;

    [[nodiscard]] double highest() const { return std::max(from, to); }
    [[nodiscard]] double lowest() const { return std::min(from, to); }
  };
  [[nodiscard]] Ends k(const PerLoad& terms) const {
    if (shape == Shape::linear) {
      return {load_sum(factors.from, terms), load_sum(factors.to, terms)};
    }
    const double level = shape == Shape::highest ? range().highest(terms) : range().lowest(terms);
    return {level, level};
  }

  bool operator==(const StageLoad&) const = default;
};

} // namespace fissura
