#pragma once

#include <cstdint>

#include "fissura/cuda/device_memory.hpp"
#include "fissura/cuda/runtime.cuh"
#include "fissura/physics/plain_tables.hpp"
#include "fissura/physics/walk.hpp"

namespace fissura {

/// The cells that a block counts in its shared memory. That comes out of the L1 cache, which the
/// tables need, so it holds only those that are hit most: the tips at each observation, the steps
/// of a short history, and the cracks of each length that end at time 0. Later ends are spread over
/// many bins, and go to global memory.
struct SharedCells {
  static constexpr std::int32_t most_steps = 1024;

  std::int32_t lengths; ///< One for each row of time bins. Before them come
  std::int32_t first;   ///< the cells from this one on,
  std::int32_t count;   ///< so many.

  /// For at most `room` cells in all.
  FISSURA_INLINE SharedCells(const CellLayout& layout, std::int32_t room)
      : lengths(lesser(layout.length_bins + 1, room)),
        first(layout.tips_start - layout.steps_start <= most_steps ? layout.steps_start
                                                                   : layout.tips_start),
        count(lesser(layout.fine_start - first, room - lengths)) {}

  [[nodiscard]] FISSURA_INLINE std::int32_t size() const { return count + lengths; }
  [[nodiscard]] FISSURA_INLINE std::int32_t cell_of(std::int32_t slot) const {
    return slot < count ? first + slot : (slot - count) * CellLayout::time_bins;
  }
};

/// A launch has at most 2^30 realisations, so 32 signed bits hold a block's counts.
struct BlockSink {
  int* shared;
  SharedCells held;
  DeviceCount* global;

  __device__ void add(bool mask, std::int32_t cell, int amount) const {
    const auto slot = static_cast<std::uint32_t>(cell - held.first);
    if (mask && slot < static_cast<std::uint32_t>(held.count)) {
      atomicAdd(shared + slot, amount);
    } else if (mask) {
      atomicAdd(global + cell, static_cast<DeviceCount>(static_cast<long long>(amount)));
    }
  }
  __device__ void count(bool mask, std::int32_t cell) const { add(mask, cell, 1); }
  __device__ void uncount(bool mask, std::int32_t cell) const { add(mask, cell, -1); }
  __device__ void count_end(const CrackTables& tables, bool mask, std::int32_t row,
                            float time) const {
    if (mask && time == 0 && row < held.lengths) {
      atomicAdd(shared + held.count + row, 1);
    } else if (mask) {
      atomicAdd(global + (row * CellLayout::time_bins + time_bin(tables, time)), DeviceCount{1});
    }
  }
  __device__ static void keep(bool /*mask*/, std::int32_t /*offset*/, std::int32_t /*tip*/,
                              float /*time*/) {}
  __device__ static void trace(bool /*mask*/, const TracedGrain<float>& /*grain*/) {}

  /// All the threads of a block call this before they count, and `close` after.
  __device__ void open(std::int32_t thread, std::int32_t threads) const {
    for (std::int32_t slot = thread; slot < held.size(); slot += threads) {
      shared[slot] = 0;
    }
    __syncthreads();
  }
  __device__ void close(std::int32_t thread, std::int32_t threads) const {
    __syncthreads();
    for (std::int32_t slot = thread; slot < held.size(); slot += threads) {
      const long long count = shared[slot];
      if (count != 0) {
        atomicAdd(global + held.cell_of(slot), static_cast<DeviceCount>(count));
      }
    }
  }
};

/// A crack's tables, and where its counts begin.
struct DeviceCrack {
  CrackTables tables;
  std::int64_t first_count;
};

/// The blocks of a launch are dealt to its cracks, `blocks_each` in a row.
struct CrackGrid {
  const DeviceCrack* cracks;
  DeviceCount* counts;
  std::int32_t blocks_each;
  std::int32_t shared_cells; ///< For which there is room.
};

/// 1,024 threads a block leave each 64 registers. `leap` carries more state than that, and so does
/// `event` unless its crack is plain. The walkers in service carry more again, and have no room
/// left for normal scores or the slowest grain.
FISSURA_INLINE constexpr int threads_for(Walk kind, Extras with) {
  const bool is_steady =
      kind == Walk::grain || kind == Walk::event || kind == Walk::leap || kind == Walk::correlated;
  if (with == Extras::slowest) {
    return is_steady ? 512 : 384;
  }
  if (is_correlated(kind)) {
    return is_steady ? 768 : 384;
  }
  if (kind == Walk::grain || (kind == Walk::event && with == Extras::none)) {
    return 1024;
  }
  return is_steady ? 768 : 512;
}

template <Walk Kind, Extras With> inline constexpr int block_threads = threads_for(Kind, With);

/// The walkers that have a second kernel, for plain cracks.
template <Walk Kind>
inline constexpr bool has_plain_kernel = Kind == Walk::event || Kind == Walk::leap ||
                                         Kind == Walk::leap_service || Kind == Walk::poisson;

/// A block works from its own crack's tables. Only the fields that all cracks share come from
/// `common`, which as a parameter costs neither registers nor loads.
template <Walk Kind, Extras With = Extras::any>
__global__ void __launch_bounds__((block_threads<Kind, With>), 1)
    sample_kernel(const CrackTables common, const Launch launch, const CrackGrid grid) {
  const auto block = static_cast<std::int32_t>(blockIdx.x);
  const DeviceCrack& crack = grid.cracks[block / grid.blocks_each];
  CrackTables tables = crack.tables;
  for_each_shared_field(tables, common, [](auto& field, const auto& same) { field = same; });
  state_what_is_known<Kind, With>(tables);

  const auto thread = static_cast<std::int32_t>(threadIdx.x);
  const auto threads = static_cast<std::int32_t>(blockDim.x);
  BlockSink sink{
      block_memory(), {tables.layout, grid.shared_cells}, grid.counts + crack.first_count};
  sink.open(thread, threads);
  walk_with<ScalarLanes, Kind, With>(tables, launch, block % grid.blocks_each * threads + thread,
                                     grid.blocks_each * threads, sink);
  sink.close(thread, threads);
}

} // namespace fissura
