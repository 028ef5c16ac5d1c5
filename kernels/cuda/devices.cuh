#pragma once

#include <string>

#include "fissura/cuda/runtime.cuh"

namespace fissura {

/// Makes the device current and proves, by a launch, that this build holds code for it.
cudaDeviceProp open_device(int device);

/// As `--device` chooses it, and as its maker calls it.
inline std::string gpu_name(int device, const cudaDeviceProp& properties) {
  return "cuda:" + std::to_string(device) + " " + properties.name;
}

/// Makes a device that is open current again.
void select_gpu(int device);

} // namespace fissura
