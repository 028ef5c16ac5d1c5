#pragma once

#include "fissura/cuda/runtime.cuh"

namespace fissura {

/// Makes the device current and proves, by a launch, that this build holds code for it.
cudaDeviceProp open_device(int device);

/// Makes a device that is open current again.
void select_gpu(int device);

} // namespace fissura
