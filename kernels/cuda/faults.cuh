#pragma once

#include <string>

#include "fissura/cuda/runtime.cuh"

namespace fissura {

/// Throws a DeviceError. That type is declared with the physics, which this header keeps out of
/// sight of the code that uses Thrust.
[[noreturn]] void throw_device_error(const std::string& message);

inline void check(cudaError_t status, const char* action) {
  if (status != cudaSuccess) {
    throw_device_error(std::string("CUDA could not ") + action + ": " + cudaGetErrorString(status));
  }
}

} // namespace fissura
