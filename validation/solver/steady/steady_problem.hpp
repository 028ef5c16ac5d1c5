#pragma once

#include <algorithm>
#include <vector>

#include "fissura/solver/solver.hpp"
#include "starts.hpp"
#include "toughness_table.hpp"

namespace fissura {

/// Grains of fixed length under a constant load, which their `k` includes.
struct SteadyProblem {
  const ToughnessLaw& law;
  const Growth& growth;
  const Grains& grains;
  /// Inversion needs it, and it speeds up the rest.
  const ToughnessTable* table = nullptr;

  [[nodiscard]] double k(std::size_t grain) const { return grains.k[grain]; }
  [[nodiscard]] Tails tails(double toughness) const {
    return table != nullptr ? table->tails(toughness) : law.tails(toughness);
  }
};

/// What is wanted of a solution. What is not wanted is only bounded.
struct Demand {
  enum class Edges : std::uint8_t { all, last, none };

  Effort effort = Effort::thorough;
  Edges edges = Edges::all;
  /// A failure probability below this need not have any correct digits.
  double least_failure = 1e-30;
  /// One that is shown to lie outside these needs no more work.
  Interval telling{0, 1};

  [[nodiscard]] bool is_met_by(const Interval& failure) const {
    return failure.high < std::max(least_failure, telling.low) || failure.low > telling.high;
  }
};

/// `Π G_i(t)`: exact at 0 and at endurance, and an upper bound between.
std::vector<double> slowest_grain_bound(const SteadyProblem& problem, double time);

/// Inverts the product of the first `count` grains' Laplace transforms. `bound` is the one above.
Reach invert_transform(const SteadyProblem& problem, std::size_t count, double time,
                       const std::vector<double>& bound, const Demand& demand);

/// Whether crossing times can gather in lumps that show at this time: from a law given as a list,
/// or from a narrow one with a growth law under which a grain takes either no time or some least
/// time.
bool may_be_lumpy(const SteadyProblem& problem, double time);

/// Rounds every crossing time up, and down, to a lattice and convolves. `cells` is a power of two.
Reach convolution_bracket(const SteadyProblem& problem, std::size_t count, double time,
                          std::size_t cells);

Reach steady_reach(const SteadyProblem& problem, double time, const Demand& demand);

bool has_one_value(const ToughnessLaw& law);
/// A reach in which chance has no part, but for where the crack starts.
Reach certain(std::vector<double> reach, const Grains& grains);

/// The middle of two bounds, with half their distance as its error.
Reach reach_between(const std::vector<double>& lower, const std::vector<double>& upper,
                    Method method);

} // namespace fissura
