#include "fissura/cuda/cuda_backend.hpp"

#include <deque>

#include "fissura/cuda/device_memory.hpp"
#include "fissura/cuda/devices.cuh"
#include "fissura/cuda/faults.cuh"
#include "fissura/physics/swarm/swarm.hpp"

namespace fissura {
namespace {

struct AtomicSums {
  DeviceCount* cells;

  __device__ void operator()(std::int32_t cell, std::uint64_t amount) const {
    atomicAdd(cells + cell, static_cast<DeviceCount>(amount));
  }
};

/// Each thread flies one swarm, which it keeps in local memory.
__global__ void swarm_kernel(const swarm::SwarmTables tables, const Launch launch,
                             DeviceCount* const cells) {
  const auto offset = static_cast<std::int32_t>(blockIdx.x * blockDim.x + threadIdx.x);
  if (offset < launch.count) {
    swarm::Swarm own(tables, launch, offset);
    own.fly(AtomicSums{cells});
  }
}

class CudaSwarms final : public Backend {
public:
  CudaSwarms(const swarm::SwarmTables& tables, int device)
      : device_(device), properties_(open_device(device)), tables_(tables),
        counts_(static_cast<std::size_t>(swarm::WeightCells::count(tables))) {
    tables_.for_each_table([this](auto& table) { upload(table); });
  }
  CudaSwarms(const CudaSwarms&) = delete;
  CudaSwarms& operator=(const CudaSwarms&) = delete;
  /// The members are destroyed after this, and need their own GPU to be current.
  ~CudaSwarms() override { static_cast<void>(cudaSetDevice(device_)); }

  [[nodiscard]] std::string name() const override {
    return "cuda:" + std::to_string(device_) + " " + properties_.name;
  }

  /// A launch has one small block for each multiprocessor, so it lasts as long as one swarm.
  void sample(std::uint64_t seed, Range range) override {
    const int threads = std::min(64, properties_.maxThreadsPerBlock);
    const int at_once = threads * properties_.multiProcessorCount;
    select_gpu(device_);
    while (range.count > 0) {
      const Launch launch = first_launch(seed, range, static_cast<std::uint64_t>(at_once));
      launch_kernel(swarm_kernel, (launch.count + threads - 1) / threads, threads, 0, nullptr,
                    tables_, launch, counts_.data());
      check(cudaGetLastError(), "launch the swarms");
      const auto count = static_cast<std::uint64_t>(launch.count);
      range = {range.first + count, range.count - count};
    }
    check(cudaDeviceSynchronize(), "run the swarms");
  }

  void drain(Cells& cells) override {
    select_gpu(device_);
    counts_.for_each_nonzero([&](const CountedCell& cell) { cells[0][cell.index] += cell.count; });
    counts_.clear();
  }

private:
  template <class Item> void upload(Table<Item>& table) {
    if (table.size > 0) {
      const std::size_t bytes = sizeof(Item) * static_cast<std::size_t>(table.size);
      table.items = uploads_.emplace_back(table.items, bytes).template as<Item>();
    }
  }

  int device_;
  cudaDeviceProp properties_;
  swarm::SwarmTables tables_;
  std::deque<DeviceCopy> uploads_;
  DeviceCounts counts_;
};

} // namespace

std::unique_ptr<Backend> make_cuda_swarms(const swarm::SwarmTables& tables, int device) {
  return std::make_unique<CudaSwarms>(tables, device);
}

} // namespace fissura
