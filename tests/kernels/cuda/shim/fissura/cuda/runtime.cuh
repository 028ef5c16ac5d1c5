#pragma once

// Stands in for kernels/cuda/runtime.cuh and the CUDA runtime. A launch runs every thread of every
// block at once, as host threads, so that the sanitizers can watch the real kernel.

#include <barrier>
#include <cstddef>
#include <cstring>
#include <deque>
#include <thread>
#include <vector>

#include <cuda_runtime_api.h>
#include <functional>
#include <map>
#include <new>
#include <set>
#include <utility>

#undef __global__
#undef __device__
#undef __launch_bounds__
#define __global__
#define __device__
#define __launch_bounds__(threads, blocks)

namespace fissura {

/// The GPU that the tests pretend to have.
struct PretendGpu {
  int multiprocessors = 3;
  int threads = 5;
  std::size_t shared_bytes = 96 << 10;
  cudaError_t count_status = cudaSuccess;
  cudaError_t launch_status = cudaSuccess;
  cudaError_t run_status = cudaSuccess;
  cudaError_t memory_status = cudaSuccess;
  std::size_t most_shared_bytes = 0;
  int devices = 1;
  int busy_device = -1; ///< Another process has it in exclusive mode.
  int architecture = 61;
  char first_uuid = 0; ///< The last byte of device 0's, and later ones count on. 0 for no UUIDs.
  /// If given, it runs each launch in place of host threads.
  std::function<void(int blocks, int threads, std::size_t shared_bytes,
                     std::vector<std::vector<char>> parameters)>
      interpreter{};

  cudaError_t last_error = cudaSuccess;
  int launches = 0;
  int waits = 0;
  int most_blocks = 0;
  std::set<cudaStream_t> streams_used{};
  int current_device = 0;
  int frees_on_another_device = 0;
  int downloads = 0;
  std::size_t downloaded_bytes = 0;
};
inline PretendGpu pretend_gpu;
inline std::map<const char*, std::size_t> pretend_allocations;
inline std::map<const void*, int> pretend_owners; ///< The device of each allocation.

/// As in CUDA, an error stays until it is asked for.
inline cudaError_t pretend_result(cudaError_t status) {
  return status == cudaSuccess ? status : pretend_gpu.last_error = status;
}

struct Block {
  std::barrier<> barrier;
  std::vector<int> memory;

  /// Shared memory starts as rubbish.
  Block(int threads, std::size_t bytes)
      : barrier(threads), memory(bytes / sizeof(int), 0x5A5A5A5A) {}
};

inline thread_local uint3 threadIdx, blockIdx, blockDim, gridDim;
inline thread_local Block* own_block;

inline int* block_memory() { return own_block->memory.data(); }
inline void __syncthreads() { own_block->barrier.arrive_and_wait(); }
template <class Number> void atomicAdd(Number* place, Number amount) {
  __atomic_fetch_add(place, amount, __ATOMIC_RELAXED);
}

template <class... Parameters, class... Arguments>
void launch_kernel(void (*kernel)(Parameters...), int blocks, int threads, std::size_t shared_bytes,
                   cudaStream_t stream, Arguments... arguments) {
  constexpr std::size_t unasked_bytes = 48 << 10; // A kernel has to ask for more than this.
  if (blocks < 1 || threads > pretend_gpu.threads ||
      shared_bytes > std::min(pretend_gpu.shared_bytes, unasked_bytes)) {
    pretend_result(cudaErrorInvalidValue);
    return;
  }
  pretend_result(pretend_gpu.launch_status);
  pretend_gpu.streams_used.insert(stream);
  pretend_gpu.most_blocks = std::max(pretend_gpu.most_blocks, blocks);
  ++pretend_gpu.launches;
  pretend_gpu.most_shared_bytes = std::max(pretend_gpu.most_shared_bytes, shared_bytes);
  if (pretend_gpu.interpreter) {
    pretend_gpu.interpreter(blocks, threads, shared_bytes,
                            {std::vector<char>(reinterpret_cast<const char*>(&arguments),
                                               reinterpret_cast<const char*>(&arguments + 1))...});
    return;
  }
  std::deque<Block> grid;
  std::vector<std::jthread> running;
  for (int block = 0; block < blocks; ++block) {
    Block* shared = &grid.emplace_back(threads, shared_bytes);
    for (int thread = 0; thread < threads; ++thread) {
      running.emplace_back([=] {
        threadIdx.x = static_cast<unsigned>(thread);
        blockIdx.x = static_cast<unsigned>(block);
        blockDim.x = static_cast<unsigned>(threads);
        gridDim.x = static_cast<unsigned>(blocks);
        own_block = shared;
        kernel(arguments...);
      });
    }
  }
}

// Calls made inside this namespace find these before the toolkit's, except where an argument of a
// toolkit type brings those in too; the macros settle that.
inline cudaError_t pretend_properties(cudaDeviceProp* properties, int device) {
  *properties = {.name = "pretend GPU"};
  properties->major = pretend_gpu.architecture / 10;
  properties->minor = pretend_gpu.architecture % 10;
  if (pretend_gpu.first_uuid != 0) {
    properties->uuid.bytes[15] = static_cast<char>(pretend_gpu.first_uuid + device);
  }
  properties->multiProcessorCount = pretend_gpu.multiprocessors;
  properties->maxThreadsPerBlock = pretend_gpu.threads;
  properties->sharedMemPerBlockOptin = pretend_gpu.shared_bytes;
  return cudaSuccess;
}
inline cudaError_t cudaGetDeviceCount(int* count) {
  *count = pretend_gpu.devices;
  return pretend_gpu.count_status;
}
inline cudaError_t cudaSetDevice(int device) {
  if (device == pretend_gpu.busy_device) {
    return pretend_result(cudaErrorDevicesUnavailable);
  }
  if (device >= pretend_gpu.devices) {
    return pretend_result(cudaErrorInvalidDevice);
  }
  pretend_gpu.current_device = device;
  return cudaSuccess;
}
inline cudaError_t cudaGetLastError() { return std::exchange(pretend_gpu.last_error, cudaSuccess); }
inline cudaError_t cudaDeviceSynchronize() {
  ++pretend_gpu.waits;
  return pretend_result(pretend_gpu.run_status);
}
inline cudaError_t pretend_new_stream(cudaStream_t* stream) {
  *stream = reinterpret_cast<cudaStream_t>(new char);
  return cudaSuccess;
}
inline cudaError_t pretend_end_stream(cudaStream_t stream) {
  delete reinterpret_cast<char*>(stream);
  return pretend_gpu.run_status;
}

/// Like a GPU's, new memory is rubbish.
inline cudaError_t cudaMalloc(void** address, std::size_t bytes) {
  if (pretend_gpu.memory_status == cudaSuccess) {
    *address = std::memset(operator new (bytes, std::align_val_t{256}), 0x5A, bytes);
    pretend_allocations[static_cast<char*>(*address)] = bytes;
    pretend_owners[*address] = pretend_gpu.current_device;
  }
  return pretend_result(pretend_gpu.memory_status);
}
inline cudaError_t cudaFree(void* address) {
  if (pretend_owners.extract(address).mapped() != pretend_gpu.current_device) {
    ++pretend_gpu.frees_on_another_device;
  }
  pretend_allocations.erase(static_cast<char*>(address));
  operator delete (address, std::align_val_t{256});
  return pretend_gpu.run_status; // A kernel's fault is the answer to later calls too.
}
inline cudaError_t pretend_wait(std::nullptr_t /*stream*/) { return pretend_gpu.run_status; }
/// Only downloads come this way: Thrust makes the uploads.
inline cudaError_t pretend_copy(void* to, const void* from, std::size_t bytes,
                                cudaMemcpyKind /*kind*/, std::nullptr_t /*stream*/) {
  ++pretend_gpu.downloads;
  pretend_gpu.downloaded_bytes += bytes;
  std::memcpy(to, from, bytes);
  return cudaSuccess;
}

template <class Kernel>
cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, Kernel /*kernel*/,
                                                          int /*threads*/, std::size_t /*bytes*/) {
  *blocks = 1;
  return cudaSuccess;
}

#undef cudaGetDeviceProperties
#define cudaGetDeviceProperties pretend_properties
#define cudaStreamCreate pretend_new_stream
#define cudaStreamDestroy pretend_end_stream
#define cudaMemcpyAsync pretend_copy
#define cudaStreamSynchronize pretend_wait
#define cudaGetErrorString(status) "a pretend failure"

} // namespace fissura
