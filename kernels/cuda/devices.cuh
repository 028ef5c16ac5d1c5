#pragma once

#include <string>

#include "fissura/cuda/runtime.cuh"
#include "fissura/physics/backend.hpp"

namespace fissura {

inline void check(cudaError_t status, const char* action) {
  if (status != cudaSuccess) {
    throw DeviceError(std::string("CUDA could not ") + action + ": " + cudaGetErrorString(status));
  }
}

/// Makes the device current and proves, by a launch, that this build holds code for it.
cudaDeviceProp open_device(int device);

} // namespace fissura
