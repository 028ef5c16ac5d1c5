#pragma once

#include <memory>
#include <span>
#include <vector>

#include "fissura/solver/steady/steady_problem.hpp"
#include "grain_mixes.hpp"
#include "time_grid.hpp"

namespace fissura {

/// Carries the law of the arrival time across the grains of a crack, in rising order. All that it
/// is given must outlive it.
class GrainStep {
public:
  GrainStep(const SteadyProblem& problem, const TimedGrowth& timed, const GrainMixes& mixes,
            const ChainGrid& grid, int level, std::vector<std::size_t> stations);

  /// Whether it follows a few values of toughness one by one, and so needs no stations.
  static bool follows_atoms(const SteadyProblem& problem);

  void cross(std::size_t grain, std::span<const double> before, std::span<double> after);

private:
  class Station;

  void cross_atoms(std::size_t grain, std::span<const double> before,
                   std::span<double> after) const;
  [[nodiscard]] std::shared_ptr<Station> station_at(std::size_t grain) const;
  void move_on_to(std::size_t grain);
  double share_of_next_station(std::size_t grain);

  const SteadyProblem& problem_;
  const TimedGrowth& timed_;
  const GrainMixes& mixes_;
  const ChainGrid& grid_;
  int level_;
  double largest_size_ = 0;
  std::vector<std::size_t> stations_;
  std::size_t interval_ = 0; ///< Of the station at or before the latest grain.
  /// That station and the next, which are one if they are alike.
  std::shared_ptr<Station> behind_, ahead_;
  double owed_ = 0; ///< To the next station, in grains.
};

} // namespace fissura
