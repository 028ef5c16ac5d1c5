#pragma once

#include <cstdint>

#include "fissura/cuda/sample_kernel.cuh"
#include "fissura/physics/backend.hpp"

// The kernel whose blocks have nothing in common but their walker: each has its own plan, seed and
// realisations, and may keep their ends. It reads every field from memory and has smaller blocks,
// so `sample_kernel` stays the one for long runs.

namespace fissura {

/// What one block does: realisations `start + thread`, `+ stride` and so on of a launch.
struct BlockTask {
  Launch launch;
  std::int64_t first_end; ///< The cell of `GroupGrid::ends` for the launch's first realisation.
  std::int32_t crack;
  std::int32_t start, stride;
  std::int32_t keeping; ///< A `Keeping`.
};

struct GroupGrid {
  const BlockTask* tasks;
  const DeviceCrack* cracks;
  DeviceCount* counts;
  DeviceCount* ends; ///< A cell for each realisation that may be kept. It stays 0 if it is not.
  std::int32_t shared_cells;
};

/// An end as a cell that is never 0: one more than the tip, and below that the bits of the time.
FISSURA_INLINE DeviceCount end_as_cell(std::int32_t tip, float time) {
  return static_cast<DeviceCount>(tip + 1) << 32 | static_cast<std::uint32_t>(as_bits(time));
}

FISSURA_INLINE Sample end_in_cell(DeviceCount cell) {
  return {static_cast<std::int32_t>(cell >> 32) - 1, as_real(static_cast<std::int32_t>(cell))};
}

/// Counts as a `BlockSink` does. Whether it keeps ends, and whether it tallies the slowest grain,
/// are settled while it runs, so that each walker needs one kernel.
template <Walk Kind> class GroupSink {
public:
  __device__ GroupSink(const CrackTables& tables, BlockSink& block, Keeping keeping,
                       DeviceCount* ends)
      : tables_(tables), block_(block), slowest_(tables, block), keeping_(keeping), ends_(ends) {}

  __device__ void count(bool mask, std::int32_t cell) const { block_.count(mask, cell); }
  __device__ void uncount(bool mask, std::int32_t cell) const { block_.uncount(mask, cell); }
  __device__ void count_end(const CrackTables& tables, bool mask, std::int32_t row,
                            float time) const {
    block_.count_end(tables, mask, row, time);
  }
  __device__ void keep(bool mask, std::int32_t offset, std::int32_t tip, float time) {
    if (mask && is_kept(keeping_, tables_.layout, tip)) {
      ends_[offset] = end_as_cell(tip, time);
    }
    if (follows_slowest()) {
      slowest_.keep(mask, offset, tip, time);
    }
  }
  __device__ void trace(bool mask, const TracedGrain<float>& grain) {
    if (follows_slowest()) {
      slowest_.trace(mask, grain);
    }
  }

private:
  [[nodiscard]] __device__ bool follows_slowest() const {
    return !is_leap(Kind) && tallies_slowest(tables_);
  }

  const CrackTables& tables_;
  BlockSink& block_;
  SlowestSink<ScalarLanes, BlockSink> slowest_;
  Keeping keeping_;
  DeviceCount* ends_;
};

/// This leaves each thread all the registers that it can have, so nothing spills.
inline constexpr int group_threads = 256;

template <Walk Kind>
__global__ void __launch_bounds__(group_threads, 1) group_kernel(const GroupGrid grid) {
  const BlockTask task = grid.tasks[blockIdx.x];
  const DeviceCrack& crack = grid.cracks[task.crack];
  CrackTables tables = crack.tables;
  state_what_is_known<Kind, Extras::any>(tables);

  const auto thread = static_cast<std::int32_t>(threadIdx.x);
  const auto threads = static_cast<std::int32_t>(blockDim.x);
  BlockSink block{
      block_memory(), {tables.layout, grid.shared_cells}, grid.counts + crack.first_count};
  GroupSink<Kind> sink(tables, block, static_cast<Keeping>(task.keeping),
                       grid.ends + task.first_end);
  block.open(thread, threads);
  walk<ScalarLanes, Kind>(tables, task.launch, task.start + thread, task.stride, sink);
  block.close(thread, threads);
}

} // namespace fissura
