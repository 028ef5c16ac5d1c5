#pragma once

#include <cstdint>

#include "fissura/cuda/device_memory.hpp"
#include "fissura/cuda/runtime.cuh"
#include "fissura/physics/walk.hpp"

namespace fissura {

/// The first `shared_cells` cells are counted in the block's shared memory and the rest in global
/// memory. A launch has at most 2^30 realisations, so 32 signed bits hold a block's counts.
struct BlockSink {
  int* shared;
  std::int32_t shared_cells;
  DeviceCount* global;

  __device__ void add(bool mask, std::int32_t cell, int amount) const {
    if (mask && cell < shared_cells) {
      atomicAdd(shared + cell, amount);
    } else if (mask) {
      atomicAdd(global + cell, static_cast<DeviceCount>(static_cast<long long>(amount)));
    }
  }
  __device__ void count(bool mask, std::int32_t cell) const { add(mask, cell, 1); }
  __device__ void uncount(bool mask, std::int32_t cell) const { add(mask, cell, -1); }
  __device__ static void keep(bool /*mask*/, std::int32_t /*offset*/, std::int32_t /*tip*/,
                              float /*time*/) {}
  __device__ static void trace(bool /*mask*/, const TracedGrain<float>& /*grain*/) {}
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
  std::int32_t shared_cells;
};

/// 1,024 threads a block leave each 64 registers. The walkers in service carry more state than
/// that.
template <Walk Kind>
inline constexpr int block_threads =
    Kind == Walk::grain || Kind == Walk::event || Kind == Walk::leap ? 1024 : 512;

/// A block works from its own crack's tables. Only the fields that all cracks share come from
/// `common`, which as a parameter costs neither registers nor loads.
template <Walk Kind>
__global__ void __launch_bounds__(block_threads<Kind>, 1)
    sample_kernel(const CrackTables common, const Launch launch, const CrackGrid grid) {
  const auto block = static_cast<std::int32_t>(blockIdx.x);
  const DeviceCrack& crack = grid.cracks[block / grid.blocks_each];
  CrackTables tables = crack.tables;
  for_each_shared_field(tables, common, [](auto& field, const auto& same) { field = same; });
  DeviceCount* const counts = grid.counts + crack.first_count;
  const std::int32_t shared_cells = lesser(grid.shared_cells, tables.layout.cells);

  const auto thread = static_cast<std::int32_t>(threadIdx.x);
  const auto threads = static_cast<std::int32_t>(blockDim.x);
  BlockSink sink{block_memory(), shared_cells, counts};
  for (std::int32_t cell = thread; cell < shared_cells; cell += threads) {
    sink.shared[cell] = 0;
  }
  __syncthreads();

  walk<ScalarLanes, Kind>(tables, launch, block % grid.blocks_each * threads + thread,
                          grid.blocks_each * threads, sink);

  __syncthreads();
  for (std::int32_t cell = thread; cell < shared_cells; cell += threads) {
    const long long count = sink.shared[cell];
    if (count != 0) {
      atomicAdd(counts + cell, static_cast<DeviceCount>(count));
    }
  }
}

} // namespace fissura
