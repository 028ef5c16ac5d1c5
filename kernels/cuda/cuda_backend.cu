#include "fissura/cuda/cuda_backend.hpp"

#include <algorithm>
#include <array>
#include <chrono>

#include "fissura/cuda/device_cracks.cuh"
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

/// Each launch samples all the cracks, so that many small ones fill the device as one large does.
class CudaBackend final : public Backend {
public:
  CudaBackend(const std::vector<CrackTables>& cracks, int device)
      : device_(device), properties_(open_device(device)), host_cracks_(cracks), cracks_(cracks) {
    with_walk(cracks[0].walk,
              [&](auto tag) { this->template choose_kernel<decltype(tag)::kind>(cracks); });
    prepare();
  }
  CudaBackend(const CudaBackend&) = delete;
  CudaBackend& operator=(const CudaBackend&) = delete;
  /// The members are destroyed after this, and need their own GPU to be current.
  ~CudaBackend() override { static_cast<void>(cudaSetDevice(device_)); }

  [[nodiscard]] std::string name() const override { return gpu_name(device_, properties_); }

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

  /// The kernel that can keep ends is slower, so it is only set up for the batches that need it.
  KeptEnds sample_and_keep(std::uint64_t seed, const Batch& batch) override {
    if (!keeper_) {
      keeper_ = make_cuda_group({host_cracks_}, device_);
    }
    return std::move(keeper_->sample({seed}, {batch})[0]);
  }

  void drain(Cells& cells) override {
    select_gpu(device_);
    cracks_.drain(std::vector<std::uint64_t>(cells.size(), sampled_), cells, name());
    sampled_ = 0;
    if (keeper_) {
      std::vector<Cells> kept{zero_cells(host_cracks_)};
      keeper_->drain(kept);
      add_cells(cells, kept[0]);
    }
  }

private:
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
    shared_bytes_ = cracks_.shared_bytes(properties_);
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
    const CrackGrid grid{cracks_.on_device(), cracks_.counts(),
                         std::min(most_blocks_each_, (launch.count + threads_ - 1) / threads_),
                         static_cast<std::int32_t>(shared_bytes_ / sizeof(int))};
    launch_kernel(kernel_, grid.blocks_each * static_cast<int>(cracks_.size()), threads_,
                  shared_bytes_, stream.get(), cracks_.tables(0), launch, grid);
    check(cudaGetLastError(), "launch the sampler");
  }

  int device_;
  cudaDeviceProp properties_;
  std::vector<CrackTables> host_cracks_;
  DeviceCracks cracks_;
  std::unique_ptr<GroupBackend> keeper_;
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
