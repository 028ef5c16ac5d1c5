#pragma once

#include <cstdint>

#include "fissura/cuda/runtime.cuh"
#include "fissura/physics/walk.hpp"

namespace fissura {

/// CUDA's 64-bit atomics take this type, which is not `std::uint64_t` on Linux.
using DeviceCount = unsigned long long;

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

/// 1,024 threads a block leave each 64 registers. Poisson grains and leaps in service carry more
/// state than that.
template <Walk Kind>
inline constexpr int block_threads =
    Kind == Walk::poisson || Kind == Walk::leap_service || Kind == Walk::leap_poisson ? 768 : 1024;

template <Walk Kind>
__global__ void __launch_bounds__(block_threads<Kind>, 1)
    sample_kernel(const CrackTables tables, const Launch launch, DeviceCount* counts,
                  std::int32_t shared_cells) {
  const auto thread = static_cast<std::int32_t>(threadIdx.x);
  const auto threads = static_cast<std::int32_t>(blockDim.x);
  BlockSink sink{block_memory(), shared_cells, counts};
  for (std::int32_t cell = thread; cell < shared_cells; cell += threads) {
    sink.shared[cell] = 0;
  }
  __syncthreads();

  walk<ScalarLanes, Kind>(tables, launch, static_cast<std::int32_t>(blockIdx.x) * threads + thread,
                          static_cast<std::int32_t>(gridDim.x) * threads, sink);

  __syncthreads();
  for (std::int32_t cell = thread; cell < shared_cells; cell += threads) {
    const long long count = sink.shared[cell];
    if (count != 0) {
      atomicAdd(counts + cell, static_cast<DeviceCount>(count));
    }
  }
}

} // namespace fissura
