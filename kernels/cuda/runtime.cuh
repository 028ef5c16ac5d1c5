#pragma once

// The two things that CUDA spells with its own syntax. Tests put a host version of this file, and
// of the runtime, in its place.

#include <cstddef>

#include <cuda_runtime.h>

namespace fissura {

__device__ inline int* block_memory() {
  extern __shared__ int memory[];
  return memory;
}

template <class... Parameters, class... Arguments>
void launch_kernel(void (*kernel)(Parameters...), int blocks, int threads, std::size_t shared_bytes,
                   cudaStream_t stream, Arguments... arguments) {
  kernel<<<blocks, threads, shared_bytes, stream>>>(arguments...);
}

} // namespace fissura
