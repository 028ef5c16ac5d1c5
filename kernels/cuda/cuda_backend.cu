#include "fissura/cuda/cuda_backend.hpp"

#include <chrono>
#include <map>
#include <new>

#include <thrust/copy.h>
#include <thrust/device_vector.h>
#include <thrust/fill.h>
#include <thrust/reduce.h>
#include <thrust/system_error.h>

#include "fissura/cuda/devices.cuh"
#include "fissura/cuda/sample_kernel.cuh"

namespace fissura {
namespace {

template <class Work> auto reporting_thrust_errors(Work&& work) {
  try {
    return work();
  } catch (const thrust::system_error& error) {
    throw DeviceError(std::string("the GPU failed: ") + error.what());
  } catch (const std::bad_alloc&) {
    throw DeviceError(
        "the GPU has too little free memory; observe fewer times or use --device cpu");
  }
}

struct DeviceCrack {
  CrackTables tables;
  thrust::device_vector<DeviceCount> counts;
  std::uint64_t launch_size = 0;
};

class CudaBackend final : public Backend {
public:
  CudaBackend(const std::vector<CrackTables>& cracks, int device)
      : device_(device), properties_(open_device(device)), cracks_(cracks.size()) {
    for (std::size_t index = 0; index < cracks.size(); ++index) {
      DeviceCrack& crack = cracks_[index];
      crack.tables = cracks[index];
      crack.tables.for_each_table([this](auto& table) { upload(table); });
      crack.counts.resize(static_cast<std::size_t>(crack.tables.layout.cells), 0);
      crack.launch_size = static_cast<std::uint64_t>(properties_.multiProcessorCount) * 32;
    }
  }
  CudaBackend(const CudaBackend&) = delete;
  CudaBackend& operator=(const CudaBackend&) = delete;
  ~CudaBackend() override { static_cast<void>(cudaSetDevice(device_)); }

  [[nodiscard]] std::string name() const override {
    return "cuda:" + std::to_string(device_) + " " + properties_.name;
  }

  void sample(std::uint64_t seed, Range range) override {
    check(cudaSetDevice(device_), "select the GPU");
    for (DeviceCrack& crack : cracks_) {
      for (Range left = range; left.count > 0;) {
        const Launch launch = first_launch(seed, left, crack.launch_size);
        timed_launch(crack, launch);
        const auto count = static_cast<std::uint64_t>(launch.count);
        left = {left.first + count, left.count - count};
      }
    }
    sampled_ += range.count;
  }

  void drain(Cells& cells) override {
    check(cudaSetDevice(device_), "select the GPU");
    reporting_thrust_errors([&] {
      for (std::size_t index = 0; index < cracks_.size(); ++index) {
        drain(cracks_[index], cells[index]);
      }
    });
    sampled_ = 0;
  }

private:
  template <class Item> void upload(Table<Item>& table) {
    if (table.size == 0) {
      return;
    }
    thrust::device_vector<char>& copy = uploads_[table.items];
    if (copy.empty()) {
      const char* bytes = reinterpret_cast<const char*>(table.items);
      copy.assign(bytes, bytes + sizeof(Item) * static_cast<std::size_t>(table.size));
    }
    table.items = reinterpret_cast<const Item*>(thrust::raw_pointer_cast(copy.data()));
  }

  /// Launches aim at 0.1 s, far below the 2 s that a display's watchdog allows.
  void timed_launch(DeviceCrack& crack, const Launch& launch) {
    const auto start = std::chrono::steady_clock::now();
    with_walk(crack.tables.walk,
              [&](auto tag) { this->template run<decltype(tag)::kind>(crack, launch); });
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    const double growth = std::min(4.0, 0.1 / std::max(taken.count(), 1e-9));
    const auto fitting = static_cast<std::uint64_t>(growth * launch.count) + 1;
    crack.launch_size = growth < 1 ? fitting : std::max(crack.launch_size, fitting);
  }

  template <Walk Kind> void run(DeviceCrack& crack, const Launch& launch) {
    const auto kernel = sample_kernel<Kind>;
    const int threads = std::min(block_threads<Kind>, properties_.maxThreadsPerBlock);
    // Shared memory comes out of the L1 cache, which the tables need as well.
    const std::size_t room = std::min<std::size_t>(properties_.sharedMemPerBlockOptin, 96 << 10);
    const std::int32_t shared_cells =
        std::min(crack.tables.layout.cells, static_cast<std::int32_t>(room / sizeof(int)));
    const std::size_t bytes = static_cast<std::size_t>(shared_cells) * sizeof(int);
    check(cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize,
                               static_cast<int>(bytes)),
          "reserve shared memory");
    int resident = 0;
    check(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&resident, kernel, threads, bytes),
          "size the grid");
    const int blocks = std::min(std::max(resident, 1) * properties_.multiProcessorCount,
                                (launch.count + threads - 1) / threads);
    launch_kernel(kernel, blocks, threads, bytes, crack.tables, launch,
                  thrust::raw_pointer_cast(crack.counts.data()), shared_cells);
    check(cudaGetLastError(), "launch the sampler");
    check(cudaDeviceSynchronize(), "run the sampler");
  }

  void drain(DeviceCrack& crack, std::vector<std::uint64_t>& cells) const {
    const auto first = crack.counts.begin();
    if (thrust::reduce(first, first + crack.tables.layout.steps_start, DeviceCount{0}) !=
        sampled_) {
      throw DeviceError(name() + " lost realisations; run `fissura selftest` on this machine");
    }
    std::vector<DeviceCount> counts(cells.size());
    thrust::copy(first, crack.counts.end(), counts.begin());
    thrust::fill(first, crack.counts.end(), DeviceCount{0});
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      cells[cell] += counts[cell];
    }
  }

  int device_;
  cudaDeviceProp properties_;
  std::map<const void*, thrust::device_vector<char>> uploads_;
  std::vector<DeviceCrack> cracks_;
  std::uint64_t sampled_ = 0;
};

} // namespace

std::unique_ptr<Backend> make_cuda_backend(const std::vector<CrackTables>& cracks, int device) {
  return reporting_thrust_errors([&] { return std::make_unique<CudaBackend>(cracks, device); });
}

} // namespace fissura
