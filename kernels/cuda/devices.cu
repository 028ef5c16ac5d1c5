#include "fissura/cuda/devices.cuh"

#include <cstdlib>
#include <sstream>
#include <string_view>

#include "fissura/cuda/cuda_backend.hpp"
#include "fissura/cuda/faults.cuh"

namespace fissura {
namespace {

__global__ void probe_kernel() {}

/// Its UUID. Where the driver gives none, what CUDA_VISIBLE_DEVICES calls it has to do.
std::string identity_of(int device, const cudaDeviceProp& properties) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string uuid;
  for (const char byte : properties.uuid.bytes) {
    uuid += digits[static_cast<unsigned char>(byte) / digits.size()];
    uuid += digits[static_cast<unsigned char>(byte) % digits.size()];
  }
  if (uuid.find_first_not_of('0') != std::string::npos) {
    return uuid;
  }
  const char* visible = std::getenv("CUDA_VISIBLE_DEVICES");
  std::istringstream list(visible != nullptr ? visible : "");
  std::string entry;
  for (int place = 0; place <= device; ++place) {
    if (!std::getline(list, entry, ',')) {
      return std::to_string(device);
    }
  }
  return entry;
}

std::string toolkit_version() {
  return std::to_string(CUDART_VERSION / 1000) + "." + std::to_string(CUDART_VERSION % 1000 / 10);
}

/// Why the driver would not load our kernels, and what to do. Empty for any other status.
std::string why_not_loaded(cudaError_t status, const cudaDeviceProp& properties) {
  constexpr int oldest_supported = 70;
  constexpr int oldest_of_toolkit = CUDART_VERSION >= 13000 ? 75 : oldest_supported;
  const int architecture = properties.major * 10 + properties.minor;
  const std::string gpu =
      std::string(properties.name) + " (sm_" + std::to_string(architecture) + ")";
  const std::string option = "-DCMAKE_CUDA_ARCHITECTURES=" + std::to_string(architecture);
  if (status == cudaErrorUnsupportedPtxVersion) {
    return "the driver is older than this build's CUDA " + toolkit_version() +
           " and cannot compile its PTX, which is all that it has for " + gpu +
           "; build again with " + option + ", or update the driver";
  }
  if (status != cudaErrorNoKernelImageForDevice && status != cudaErrorInvalidDeviceFunction) {
    return "";
  }
  const std::string no_code = "this build has no code for " + gpu;
  if (architecture < oldest_supported) {
    return no_code + ", and sm_70 is the oldest that will do; use a newer GPU";
  }
  if (architecture < oldest_of_toolkit) {
    return no_code + ", for which CUDA " + toolkit_version() +
           " cannot build; build again with a toolkit of CUDA 12 and " + option;
  }
  return no_code + "; build again with " + option;
}

} // namespace

void throw_device_error(const std::string& message) { throw DeviceError(message); }

GpuSurvey survey_gpus() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaErrorInsufficientDriver) {
    return {{},
            "there is no NVIDIA driver, or it is older than this build's CUDA " +
                toolkit_version()};
  }
  if (status != cudaSuccess || count == 0) {
    return {{}, status == cudaSuccess ? "no GPU is visible" : cudaGetErrorString(status)};
  }
  GpuSurvey survey;
  for (int device = 0; device < count; ++device) {
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, device), "describe a GPU");
    survey.names.emplace_back(properties.name);
    survey.identities.push_back(identity_of(device, properties));
    survey.multiprocessors.push_back(properties.multiProcessorCount);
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
  if (const std::string why = why_not_loaded(status, properties); !why.empty()) {
    throw DeviceError(why);
  }
  check(status, "launch a kernel");
  check(cudaDeviceSynchronize(), "run a kernel");
  return properties;
}

} // namespace fissura
