#include "fissura/cuda/devices.cuh"

#include "fissura/cuda/cuda_backend.hpp"
#include "fissura/cuda/faults.cuh"

namespace fissura {
namespace {

__global__ void probe_kernel() {}

} // namespace

void throw_device_error(const std::string& message) { throw DeviceError(message); }

GpuSurvey survey_gpus() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaErrorInsufficientDriver) {
    return {{}, "there is no NVIDIA driver, or it is older than this build's CUDA toolkit"};
  }
  if (status != cudaSuccess || count == 0) {
    return {{}, status == cudaSuccess ? "no GPU is visible" : cudaGetErrorString(status)};
  }
  GpuSurvey survey;
  for (int device = 0; device < count; ++device) {
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, device), "describe a GPU");
    survey.names.emplace_back(properties.name);
  }
  return survey;
}

// CUDA keeps a thread's last error until it is asked for. One that was already reported, such as
// another GPU's failure to open, would be taken for that of our next launch, or of Thrust's.
void select_gpu(int device) {
  static_cast<void>(cudaGetLastError());
  check(cudaSetDevice(device), "select the GPU");
}

cudaDeviceProp open_device(int device) {
  // An error that was already reported, for this GPU or another, would be taken for the probe's.
  static_cast<void>(cudaGetLastError());
  const cudaError_t selected = cudaSetDevice(device);
  if (selected == cudaErrorDevicesUnavailable) {
    throw DeviceError("GPU " + std::to_string(device) +
                      " is busy: another process has it in exclusive mode");
  }
  check(selected, "select the GPU");
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, device), "describe the GPU");
  launch_kernel(probe_kernel, 1, 1, 0, nullptr);
  const cudaError_t status = cudaGetLastError();
  if (status == cudaErrorNoKernelImageForDevice || status == cudaErrorUnsupportedPtxVersion ||
      status == cudaErrorInvalidDeviceFunction) {
    const std::string architecture = std::to_string(properties.major * 10 + properties.minor);
    throw DeviceError("this build has no code for " + std::string(properties.name) + " (sm_" +
                      architecture +
                      "); build again with -DCMAKE_CUDA_ARCHITECTURES=" + architecture);
  }
  check(status, "launch a kernel");
  check(cudaDeviceSynchronize(), "run a kernel");
  return properties;
}

} // namespace fissura
