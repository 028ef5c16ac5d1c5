#pragma once

#include "fissura/run/runner.hpp"

namespace fissura {

/// Where the points of a campaign come from and go. All but `commit` are called from any thread,
/// for several points at once.
struct CampaignStore {
  /// The point's run so far.
  std::function<RunRecord(std::size_t point)> open;
  /// As `RunControl::keep`.
  std::function<void(std::size_t point, const KeptEnds&)> keep;
  /// When it is finished, and at each checkpoint before that at which it has grown.
  std::function<void(std::size_t point, const RunRecord&)> save;
  /// The checkpoint itself: what has been saved must now last.
  std::function<void()> commit;
};

struct CampaignWork {
  std::vector<std::uint64_t> left; ///< By point, the realisations that it lacks.
  std::uint64_t done = 0;          ///< Over all the points.
  std::uint64_t largest_cells = 0; ///< Of the counts of any one.
};

/// Opens the crew's devices, which is the step that fails on a machine that lacks them.
void prepare_for_points(Crew& crew, const RunControl& control);

/// Samples the points in order, until all are finished or `control` stops it. Devices take points
/// of their own while there are any, and then join in on those with most left. The control's `save`
/// and `keep` are not used.
void continue_points(const CampaignWork& work, const CampaignStore& store, Crew& crew,
                     const RunControl& control);

} // namespace fissura
