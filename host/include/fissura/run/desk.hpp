#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "fissura/physics/backend.hpp"
#include "fissura/plan/plan.hpp"

namespace fissura {

/// Which points of a campaign a device will take on.
struct Appetite {
  std::size_t points = 1;
  /// Only those with at most so many realisations left are sampled beside others.
  std::uint64_t small = 0;
  /// If it has some already, it takes only small points that nobody else has.
  bool has_points = false;
};

struct PointTask {
  std::size_t point = 0;
  Sampler sampler = Sampler::grain;
  std::uint64_t left = 0; ///< Realisations that were not handed out yet.
  std::string scenario;   ///< As JSON, with the point's seed.
};

/// What a device has sampled of a point since it took it.
struct PointCounts {
  std::size_t point = 0;
  std::uint64_t realisations = 0;
  double seconds = 0;
  std::string device;
  Cells cells;
};

/// Where devices get their work and leave what came of it. A single run is point 0, and needs only
/// the first two. Any thread may call them, and several at once.
struct Desk {
  /// One for each of the points. An empty range means that the point has no more in this round.
  std::function<std::vector<Batch>(const std::vector<std::size_t>& points, std::uint64_t wanted)>
      take_batches;
  std::function<void(std::size_t point, Keeping, const KeptEnds&)> keep{};
  /// None means that the round is over, unless the device has points already.
  std::function<std::vector<PointTask>(const Appetite&)> take_points{};
  /// Once for every point that was taken, even if nothing was sampled of it.
  std::function<void(const PointCounts&)> hand_in{};
};

/// The same desk, but that it gives no more work once `is_over` says so.
Desk until(const std::function<bool()>& is_over, Desk desk);

} // namespace fissura
