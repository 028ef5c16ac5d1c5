#include "fissura/cuda/cuda_backend.hpp"

#include <chrono>
#include <map>
#include <numeric>

#include "fissura/cuda/device_buffer.cuh"
#include "fissura/cuda/sample_kernel.cuh"

namespace fissura {
namespace {

struct DeviceCrack {
  CrackTables tables;
  DeviceBuffer counts;
  std::uint64_t launch_size = 0;
};

class CudaBackend final : public Backend {
public:
  CudaBackend(const std::vector<CrackTables>& cracks, int device)
      : device_(device), properties_(open_device(device)) {
    for (CrackTables tables : cracks) {
      tables.for_each_table([this](auto& table) { upload(table); });
      DeviceBuffer counts(sizeof(DeviceCount) * static_cast<std::size_t>(tables.layout.cells));
      counts.clear();
      cracks_.push_back({tables, std::move(counts),
                         static_cast<std::uint64_t>(properties_.multiProcessorCount) * 32});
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
    for (std::size_t index = 0; index < cracks_.size(); ++index) {
      drain(cracks_[index], cells[index]);
    }
    sampled_ = 0;
  }

private:
  template <class Item> void upload(Table<Item>& table) {
    if (table.size == 0) {
      return;
    }
    const auto [copy, is_new] =
        uploads_.try_emplace(table.items, sizeof(Item) * static_cast<std::size_t>(table.size));
    if (is_new) {
      copy->second.upload(table.items);
    }
    table.items = copy->second.template as<const Item>();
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
                  crack.counts.as<DeviceCount>(), shared_cells);
    check(cudaGetLastError(), "launch the sampler");
    check(cudaDeviceSynchronize(), "run the sampler");
  }

  void drain(DeviceCrack& crack, std::vector<std::uint64_t>& cells) const {
    std::vector<DeviceCount> counts(cells.size());
    crack.counts.download(counts.data());
    crack.counts.clear();
    const auto ends = counts.begin() + crack.tables.layout.steps_start;
    if (std::accumulate(counts.begin(), ends, DeviceCount{0}) != sampled_) {
      throw DeviceError(name() + " lost realisations; run `fissura selftest` on this machine");
    }
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      cells[cell] += counts[cell];
    }
  }

  int device_;
  cudaDeviceProp properties_;
  std::map<const void*, DeviceBuffer> uploads_;
  std::vector<DeviceCrack> cracks_;
  std::uint64_t sampled_ = 0;
};

} // namespace

std::unique_ptr<Backend> make_cuda_backend(const std::vector<CrackTables>& cracks, int device) {
  return std::make_unique<CudaBackend>(cracks, device);
}

} // namespace fissura
