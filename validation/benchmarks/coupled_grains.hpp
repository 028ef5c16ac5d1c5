#pragma once

#include <optional>
#include <random>
#include <vector>

#include "fissura/plan/plan.hpp"

namespace fissura {

/// Lengths are in grain sizes. K is that before any load factor.
struct SlowGrain {
  double start, length, k, toughness;
  double tail; ///< The chance of a greater toughness.
};

/// A range of that chance in which a grain is never drawn.
struct RuledOut {
  double from = 0, to = 0;
};

double draw_share(std::mt19937_64& random);

/// Draws the grains of the first crack that might not break at once under the lowest load.
class SlowGrains {
public:
  /// Among regular grains, each may have a range ruled out, within those that are slow.
  SlowGrains(const Scenario& scenario, const Plan& plan, std::vector<RuledOut> ruled_out = {});

  [[nodiscard]] const Grains& grains() const { return grains_; }
  [[nodiscard]] double length() const;
  /// Up to the first that no load can cross.
  [[nodiscard]] std::vector<SlowGrain> draw(std::mt19937_64& random) const;
  [[nodiscard]] SlowGrain regular_grain(std::size_t grain, double tail) const;

private:
  std::optional<SlowGrain> regular_after(double start, std::mt19937_64& random) const;
  std::optional<SlowGrain> poisson_after(double start, std::mt19937_64& random) const;
  [[nodiscard]] double toughness(double tail) const;

  const Scenario& scenario_;
  const Plan& plan_;
  Grains grains_;
  bool poisson_;
  std::vector<RuledOut> ruled_out_;
  std::vector<double> tails_; ///< Of being slow, less what is ruled out.
  std::vector<double> hazards_{0};
};

} // namespace fissura
