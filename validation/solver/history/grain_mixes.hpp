#pragma once

#include <vector>

#include "crossing.hpp"

namespace fissura {

/// How the grains of a crack feel a timeline. Each has a size, which is the toughest grain that it
/// could cross, and a mix, which is its terms of K over that size. Grains with one mix share their
/// `Transitions`. Under one load there are at most two mixes, for K above and below 0. Under more
/// the mix drifts along the path, so transitions are worked out at stations and interpolated.
class GrainMixes {
public:
  /// The grains and the timeline must outlive it.
  GrainMixes(const Grains& grains, const TimedGrowth& timed);

  /// It is 0 for a grain that is never loaded, which has no mix.
  [[nodiscard]] double toughest(std::size_t grain) const { return toughest_[grain]; }
  [[nodiscard]] PerLoad mix(std::size_t grain) const;
  /// Of some grains that span the path.
  [[nodiscard]] std::vector<PerLoad> sample() const;

  /// Rising numbers of whole grains, evenly spaced in their mix. Their count is in proportion to
  /// `density`, until every grain is one.
  [[nodiscard]] std::vector<std::size_t> stations(int density) const;
  /// How far a grain's mix is from one station's towards the next's, from 0 to 1.
  [[nodiscard]] double share_between(std::size_t grain, std::size_t from, std::size_t to) const;
  /// For each load of the timeline, the toughest grain that it alone would cross, over the size.
  /// They rise, and end with 1. The exit changes most as the toughness passes one of them.
  [[nodiscard]] std::vector<double> landmarks(std::size_t grain) const;
  [[nodiscard]] bool are_alike(std::size_t one, std::size_t other) const;

private:
  /// A load, and the toughness over its highest K that it crosses in all the time that it lasts.
  struct Reaching {
    StageLoad load;
    double ratio;
  };

  [[nodiscard]] std::vector<std::size_t> with_corners(const std::vector<std::size_t>& stations,
                                                      double tolerance) const;
  [[nodiscard]] double distance_from_line(std::size_t grain, std::size_t from,
                                          std::size_t to) const;
  [[nodiscard]] std::vector<double> shape(std::size_t grain) const;
  [[nodiscard]] std::vector<std::size_t> whole_loaded_grains() const;

  const Grains& grains_;
  const Timeline& timeline_;
  std::vector<double> toughest_;
  std::vector<Reaching> loads_; ///< Each once. Empty if there is one term.
};

} // namespace fissura
