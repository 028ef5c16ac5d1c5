#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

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

  void clear() const {
    const std::vector<char> zeros(std::min(bytes_, std::size_t{1} << 22));
    for (std::size_t done = 0; done < bytes_; done += zeros.size()) {
      copy(as<char>() + done, zeros.data(), std::min(zeros.size(), bytes_ - done),
           cudaMemcpyHostToDevice);
    }
  }
  void upload(const void* from) const { copy(memory_.get(), from, bytes_, cudaMemcpyHostToDevice); }
  void download(void* to, std::size_t first, std::size_t bytes) const {
    copy(to, as<char>() + first, bytes, cudaMemcpyDeviceToHost);
  }

private:
  static void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
    check(cudaMemcpyAsync(to, from, bytes, kind, nullptr), "copy memory");
    check(cudaStreamSynchronize(nullptr), "copy memory");
  }

  struct Free {
    void operator()(void* address) const { static_cast<void>(cudaFree(address)); }
  };

  std::size_t bytes_;
  std::unique_ptr<void, Free> memory_;
};

} // namespace fissura
