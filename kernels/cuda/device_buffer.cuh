#pragma once

#include <cstddef>
#include <memory>

#include "fissura/cuda/devices.cuh"

namespace fissura {

/// Memory on the current GPU. Thrust's vector would do, but its headers take longer to compile than
/// all the kernels.
class DeviceBuffer {
public:
  explicit DeviceBuffer(std::size_t bytes) : bytes_(bytes) {
    void* address = nullptr;
    const cudaError_t status = cudaMalloc(&address, bytes);
    if (status == cudaErrorMemoryAllocation) {
      throw DeviceError(
          "the GPU has too little free memory; observe fewer times or use --device cpu");
    }
    check(status, "take memory");
    memory_.reset(address);
  }

  template <class Item> [[nodiscard]] Item* as() const { return static_cast<Item*>(memory_.get()); }

  void clear() const { check(cudaMemset(memory_.get(), 0, bytes_), "clear memory"); }
  void upload(const void* from) const {
    check(cudaMemcpy(memory_.get(), from, bytes_, cudaMemcpyHostToDevice), "copy to the GPU");
  }
  void download(void* to) const {
    check(cudaMemcpy(to, memory_.get(), bytes_, cudaMemcpyDeviceToHost), "copy from the GPU");
  }

private:
  struct Free {
    void operator()(void* address) const { static_cast<void>(cudaFree(address)); }
  };

  std::size_t bytes_;
  std::unique_ptr<void, Free> memory_;
};

} // namespace fissura
