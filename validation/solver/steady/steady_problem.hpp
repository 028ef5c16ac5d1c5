#pragma once

#include <algorithm>
#include <vector>

#include "fissura/solver/solver.hpp"
#include "starts.hpp"
#include "toughness_table.hpp"

namespace fissura {

class ScoreTable;

/// From one grain to the next, a normal score becomes `kept z + spread e`.
struct Correlation {
  double kept = 0, spread = 1;
};

/// Grains of fixed length under a constant load, which their `k` includes.
struct SteadyProblem {
  const ToughnessLaw& law;
  const Growth& growth;
  const Grains& grains;
  /// Inversion needs it, and it speeds up the rest.
  const ToughnessTable* table = nullptr;
  const Correlation* correlation = nullptr; ///< Null among independent grains.
  const ScoreTable* scores = nullptr;       ///< Inversion among the others needs this too.

  [[nodiscard]] double k(std::size_t grain) const { return grains.k[grain]; }
  [[nodiscard]] Tails tails(double toughness) const {
    return table != nullptr ? table->tails(toughness) : law.tails(toughness);
  }
};

/// What is wanted of a solution. What is not wanted is only bounded.
struct Demand {
  enum class Edges : std::uint8_t { all, last, none };
  /// That the tip `ends` at an edge, by arrest or at the last, is only for correlated grains.
  enum class Event : std::uint8_t { reaches, ends };

  Effort effort = Effort::thorough;
  Edges edges = Edges::all;
  /// A failure probability below this need not have any correct digits.
  double least_failure = 1e-30;
  /// One that is shown to lie outside these needs no more work.
  Interval telling{0, 1};
  Event event = Event::reaches;

  [[nodiscard]] bool is_met_by(const Interval& failure) const {
    return failure.high < std::max(least_failure, telling.low) || failure.low > telling.high;
  }
};

/// By grain, the largest toughness that is crossed within this time.
std::vector<double> toughest_in_time(const SteadyProblem& problem, double time);

/// At least the chance that every grain up to each edge is within its own of `toughest`, and that
/// chance itself where it can be had.
std::vector<double> chance_within(const SteadyProblem& problem,
                                  const std::vector<double>& toughest);

/// The chance that no grain takes longer than the time, which is `Π G_i(t)` if they are
/// independent. It is exact at 0 and at endurance, and an upper bound between.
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

/// Keeps a result within what is certain: reach lies between two limits, and falls with length.
/// An estimate whose error spans all of that gives way to the middle of it.
void tighten(Reach& reach, const std::vector<double>& at_once, const std::vector<double>& bound,
             double rounding);

Reach steady_reach(const SteadyProblem& problem, double time, const Demand& demand);

bool has_one_value(const ToughnessLaw& law);
/// A reach in which chance has no part, but for where the crack starts.
Reach certain(std::vector<double> reach, const Grains& grains);

/// The middle of two bounds, with half their distance as its error.
Reach reach_between(const std::vector<double>& lower, const std::vector<double>& upper,
                    Method method);

} // namespace fissura
