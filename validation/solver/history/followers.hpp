#pragma once

#include <span>
#include <vector>

#include "blending.hpp"
#include "fissura/solver/steady/steady_problem.hpp"
#include "grain_mixes.hpp"

namespace fissura {

/// The grains that are far quicker than the slowest, and the time that blending saves them.
///
/// A blend gives a grain the mean speed of all its loads, and breaks it at once if the highest
/// does. That is right for a grain that takes many stages. One that is crossed within a stage has
/// only that stage's speed. If stage r has the share c_r of the slowest grain's clock, and crosses
/// the quick grain s_r times, that grain costs `Σ c_r²/s_r` of the clock, and in a blend
/// `(Σ c_r)²/Σ s_r`, which is never more. Over thousands of grains the difference can add up.
class Followers {
public:
  /// `timed` must outlive it.
  Followers(const SteadyProblem& problem, const TimedGrowth& timed, const GrainMixes& mixes);

  /// As a share of the time that the crack has, or needs if that is more.
  [[nodiscard]] double time_saved(std::span<const TimePiece> pieces) const;

private:
  /// So many grains, of about this toughness.
  struct Class {
    double toughness, count;
  };

  [[nodiscard]] double time_saved(std::span<const TimePiece> pieces, std::size_t first,
                                  std::size_t end) const;

  const TimedGrowth& timed_;
  double length_;
  PerLoad terms_; ///< Of the grain that stands for all.
  std::vector<Class> classes_;
};

} // namespace fissura
