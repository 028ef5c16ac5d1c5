#include "fissura/cuda/cuda_backend.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <map>

#include "fissura/cuda/device_memory.hpp"
#include "fissura/cuda/devices.cuh"
#include "fissura/cuda/faults.cuh"
#include "fissura/cuda/sample_kernel.cuh"
#include "fissura/cuda/shared_fields.hpp"

namespace fissura {
namespace {

/// Launches on two of these overlap: the blocks of one start as those of the other run out.
class DeviceStream {
public:
  DeviceStream() { check(cudaStreamCreate(&stream_), "make a stream"); }
  DeviceStream(const DeviceStream&) = delete;
  DeviceStream& operator=(const DeviceStream&) = delete;
  ~DeviceStream() { static_cast<void>(cudaStreamDestroy(stream_)); }

  [[nodiscard]] cudaStream_t get() const { return stream_; }

private:
  cudaStream_t stream_ = nullptr;
};

std::size_t all_cells(const std::vector<CrackTables>& cracks) {
  std::size_t cells = 0;
  for (const CrackTables& crack : cracks) {
    cells += static_cast<std::size_t>(crack.layout.cells);
  }
  return cells;
}

/// Each launch samples all the cracks, so that many small ones fill the device as one large does.
class CudaBackend final : public Backend {
public:
  CudaBackend(const std::vector<CrackTables>& cracks, int device)
      : device_(device), properties_(open_device(device)), counts_(all_cells(cracks)) {
    std::int64_t first_count = 0;
    for (CrackTables tables : cracks) {
      tables.for_each_table([this](auto& table) { upload(table); });
      cracks_.push_back({tables, first_count});
      first_count += tables.layout.cells;
    }
    device_cracks_ =
        std::make_unique<DeviceCopy>(cracks_.data(), sizeof(DeviceCrack) * cracks_.size());
    with_walk(cracks[0].walk,
              [&](auto tag) { this->template choose_kernel<decltype(tag)::kind>(cracks); });
    prepare();
  }
  CudaBackend(const CudaBackend&) = delete;
  CudaBackend& operator=(const CudaBackend&) = delete;
  /// The members are destroyed after this, and need their own GPU to be current.
  ~CudaBackend() override { static_cast<void>(cudaSetDevice(device_)); }

  [[nodiscard]] std::string name() const override {
    return "cuda:" + std::to_string(device_) + " " + properties_.name;
  }

  /// Launches aim at 0.1 s, far below the 2 s that a display's watchdog allows. They are queued a
  /// few at a time, and each such wave sizes the next.
  void sample(std::uint64_t seed, Range range) override {
    constexpr std::size_t wave = 4;
    select_gpu(device_);
    sampled_ += range.count;
    while (range.count > 0) {
      const auto start = std::chrono::steady_clock::now();
      std::uint64_t queued = 0;
      for (std::size_t index = 0; index < wave && range.count > 0; ++index) {
        const Launch launch = first_launch(seed, range, launch_size_);
        queue(launch, streams_[index % streams_.size()]);
        const auto count = static_cast<std::uint64_t>(launch.count);
        range = {range.first + count, range.count - count};
        queued += count;
      }
      check(cudaDeviceSynchronize(), "run the sampler");
      const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
      const double growth = std::min(4.0, 0.1 / std::max(taken.count(), 1e-9));
      const auto fitting = static_cast<std::uint64_t>(growth * static_cast<double>(queued));
      // A launch with fewer realisations than a block has threads takes no less time.
      launch_size_ =
          std::max({fitting, static_cast<std::uint64_t>(threads_), growth < 1 ? 0 : launch_size_});
    }
  }

  /// Every crack is checked before any cell is added, so counts that fail never reach `cells`.
  void drain(Cells& cells) override {
    select_gpu(device_);
    check_none_lost();
    add_counts_to(cells);
    counts_.clear();
    sampled_ = 0;
  }

private:
  template <class Item> void upload(Table<Item>& table) {
    if (table.size == 0) {
      return;
    }
    const std::size_t bytes = sizeof(Item) * static_cast<std::size_t>(table.size);
    const DeviceCopy& copy = uploads_.try_emplace(table.items, table.items, bytes).first->second;
    table.items = copy.as<Item>();
  }

  template <Walk Kind> void choose_kernel(const std::vector<CrackTables>& cracks) {
    if constexpr (!is_leap(Kind)) {
      if (tallies_slowest(cracks[0])) {
        use_kernel<Kind, Extras::slowest>();
        return;
      }
    }
    if constexpr (has_plain_kernel<Kind>) {
      if (std::all_of(cracks.begin(), cracks.end(), is_plain)) {
        use_kernel<Kind, Extras::none>();
        return;
      }
    }
    use_kernel<Kind, Extras::any>();
  }

  template <Walk Kind, Extras With> void use_kernel() {
    kernel_ = sample_kernel<Kind, With>;
    threads_ = std::min(block_threads<Kind, With>, properties_.maxThreadsPerBlock);
  }

  void prepare() {
    launch_size_ = static_cast<std::uint64_t>(threads_);
    // A GPU sets shared memory aside in steps, one of which is 32 KB, and keeps 1 KB of it.
    const std::size_t room = std::min<std::size_t>(properties_.sharedMemPerBlockOptin, 31 << 10);
    for (const DeviceCrack& crack : cracks_) {
      const SharedCells held(crack.tables.layout, static_cast<std::int32_t>(room / sizeof(int)));
      shared_bytes_ = std::max(shared_bytes_, static_cast<std::size_t>(held.size()) * sizeof(int));
    }
    int resident = 0;
    check(
        cudaOccupancyMaxActiveBlocksPerMultiprocessor(&resident, kernel_, threads_, shared_bytes_),
        "size the grid");
    // Cracks differ in cost, so several rounds of blocks are needed to even it out.
    constexpr int rounds = 8;
    const int at_once = std::max(resident, 1) * properties_.multiProcessorCount;
    const auto cracks = static_cast<int>(cracks_.size());
    most_blocks_each_ = std::min(at_once, (rounds * at_once + cracks - 1) / cracks);
  }

  void queue(const Launch& launch, const DeviceStream& stream) {
    const CrackGrid grid{device_cracks_->as<DeviceCrack>(), counts_.data(),
                         std::min(most_blocks_each_, (launch.count + threads_ - 1) / threads_),
                         static_cast<std::int32_t>(shared_bytes_ / sizeof(int))};
    launch_kernel(kernel_, grid.blocks_each * static_cast<int>(cracks_.size()), threads_,
                  shared_bytes_, stream.get(), cracks_[0].tables, launch, grid);
    check(cudaGetLastError(), "launch the sampler");
  }

  /// Each realisation of a crack ends in exactly one of the cells before `steps_start`.
  void check_none_lost() const {
    std::vector<CellSpan> ends;
    for (const DeviceCrack& crack : cracks_) {
      const auto first = static_cast<std::size_t>(crack.first_count);
      ends.push_back({first, first + static_cast<std::size_t>(crack.tables.layout.steps_start)});
    }
    if (!counts_.each_sums_to(ends, sampled_)) {
      throw DeviceError(name() + " lost realisations; run `fissura selftest` on this machine");
    }
  }

  /// The device holds the cracks' cells end to end. They come in order, so the crack that they
  /// belong to only moves on.
  void add_counts_to(Cells& cells) {
    std::size_t crack = 0;
    std::size_t first = 0;
    counts_.for_each_nonzero([&](const CountedCell& cell) {
      while (cell.index >= first + cells[crack].size()) {
        first += cells[crack].size();
        ++crack;
      }
      cells[crack][cell.index - first] += cell.count;
    });
  }

  int device_;
  cudaDeviceProp properties_;
  std::map<const void*, DeviceCopy> uploads_;
  std::vector<DeviceCrack> cracks_;
  std::unique_ptr<DeviceCopy> device_cracks_;
  DeviceCounts counts_;
  std::array<DeviceStream, 2> streams_;
  void (*kernel_)(CrackTables, Launch, CrackGrid) = nullptr;
  int threads_ = 0;
  int most_blocks_each_ = 0;
  std::size_t shared_bytes_ = 0;
  std::uint64_t launch_size_ = 0;
  std::uint64_t sampled_ = 0;
};

} // namespace

std::unique_ptr<Backend> make_cuda_backend(const std::vector<CrackTables>& cracks, int device) {
  check_shared_fields(cracks);
  return std::make_unique<CudaBackend>(cracks, device);
}

} // namespace fissura
