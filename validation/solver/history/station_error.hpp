#pragma once

#include <functional>
#include <vector>

#include "extrapolation.hpp"

namespace fissura {

/// What interpolating between stations does to the values of the chain.
///
/// That error hardly depends on the grid of times. So the grids all get the same few stations, and
/// their trend is that of the grid alone; and only the coarsest, which is cheap, is run with more
/// and more. The change that this makes is then applied to the limit of the grids. It is the
/// combination technique of Griebel, Schneider and Zenger (1992), in two directions.
class StationError {
public:
  static constexpr int growth = 3; ///< Of the density, from one trial to the next.

  /// Gives the values of the coarsest grid at a density of stations; or none, if there would be no
  /// more stations than in the trial before.
  using CoarsestGrid = std::function<std::vector<double>(int density)>;

  /// Trebles the stations until that changes no value by more than `small_change` of itself.
  StationError(const CoarsestGrid& coarsest_at, double small_change);

  /// The density that the finer grids need.
  [[nodiscard]] int density() const { return trials_[chosen_].density; }
  /// The values of the coarsest grid at that density.
  [[nodiscard]] const std::vector<double>& coarsest() const { return trials_[chosen_].values; }

  /// `limits` are those of the grids at that density, in their order along the path.
  [[nodiscard]] std::vector<Extrapolated> corrected(std::vector<Extrapolated> limits) const;

private:
  struct Trial {
    int density;
    std::vector<double> values;
  };

  std::vector<Trial> trials_;
  std::size_t chosen_ = 0;
  bool has_every_station_ = false; ///< Whether the last trial interpolates nothing.
};

} // namespace fissura
