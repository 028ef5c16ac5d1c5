#include "fissura/cuda/cuda_backend.hpp"

#include <algorithm>
#include <map>

#include "fissura/cuda/device_cracks.cuh"
#include "fissura/cuda/devices.cuh"
#include "fissura/cuda/faults.cuh"
#include "fissura/cuda/group_kernel.cuh"

namespace fissura {
namespace {

std::vector<CrackTables> cracks_of_all(const std::vector<std::vector<CrackTables>>& plans) {
  std::vector<CrackTables> cracks;
  for (const std::vector<CrackTables>& plan : plans) {
    cracks.insert(cracks.end(), plan.begin(), plan.end());
  }
  return cracks;
}

/// A call to `sample` is one launch for each kind of walker, so the caller keeps batches short.
class CudaGroup final : public GroupBackend {
public:
  CudaGroup(const std::vector<std::vector<CrackTables>>& plans, int device)
      : device_(device), properties_(open_device(device)), cracks_(cracks_of_all(plans)),
        threads_(std::min(group_threads, properties_.maxThreadsPerBlock)),
        sampled_(cracks_.size()) {
    for (std::size_t plan = 0; plan < plans.size(); ++plan) {
      for (std::size_t crack = 0; crack < plans[plan].size(); ++crack) {
        owners_.push_back({plan, crack});
      }
    }
  }
  CudaGroup(const CudaGroup&) = delete;
  CudaGroup& operator=(const CudaGroup&) = delete;
  /// The members are destroyed after this, and need their own GPU to be current.
  ~CudaGroup() override { static_cast<void>(cudaSetDevice(device_)); }

  [[nodiscard]] std::string name() const override { return gpu_name(device_, properties_); }

  std::vector<KeptEnds> sample(const std::vector<std::uint64_t>& seeds,
                               const std::vector<Batch>& batches) override {
    select_gpu(device_);
    const std::vector<std::size_t> first_ends = make_room_for_ends(batches);
    const int most_blocks = most_blocks_each(batches);
    std::map<Walk, std::vector<BlockTask>> tasks;
    for (std::size_t crack = 0; crack < cracks_.size(); ++crack) {
      const std::size_t plan = owners_[crack].plan;
      const BlockTask whole{{seeds[plan]},
                            static_cast<std::int64_t>(first_ends[crack]),
                            static_cast<std::int32_t>(crack),
                            0,
                            0,
                            static_cast<std::int32_t>(batches[plan].keeping)};
      deal(whole, batches[plan].range, most_blocks, tasks[cracks_.tables(crack).walk]);
      sampled_[crack] += batches[plan].range.count;
    }
    for (const auto& [walk, own] : tasks) {
      launch(walk, own);
    }
    return take_ends(batches, first_ends);
  }

  void drain(std::vector<Cells>& cells) override {
    select_gpu(device_);
    Cells in_a_row(owners_.size());
    const auto swap_cells = [&] {
      for (std::size_t crack = 0; crack < owners_.size(); ++crack) {
        in_a_row[crack].swap(cells[owners_[crack].plan][owners_[crack].crack]);
      }
    };
    swap_cells();
    cracks_.drain(sampled_, in_a_row, name());
    swap_cells();
    std::fill(sampled_.begin(), sampled_.end(), 0);
  }

private:
  /// Whose one of `cracks_` is.
  struct Owner {
    std::size_t plan, crack;
  };

  /// Returns where each crack's cells for ends begin, and last where they all stop.
  std::vector<std::size_t> make_room_for_ends(const std::vector<Batch>& batches) {
    std::vector<std::size_t> firsts{0};
    for (const Owner& owner : owners_) {
      const Batch& batch = batches[owner.plan];
      firsts.push_back(firsts.back() + (batch.keeping == Keeping::nothing ? 0 : batch.range.count));
    }
    if (firsts.back() > room_for_ends_) {
      ends_.reset();
      ends_ = std::make_unique<DeviceCounts>(firsts.back());
      room_for_ends_ = firsts.back();
    }
    return firsts;
  }

  /// Cracks differ in cost, so several blocks for each multiprocessor are needed to even it out.
  [[nodiscard]] int most_blocks_each(const std::vector<Batch>& batches) const {
    constexpr int rounds = 8;
    int busy_cracks = 0;
    for (const Owner& owner : owners_) {
      busy_cracks += batches[owner.plan].range.count > 0 ? 1 : 0;
    }
    return rounds * properties_.multiProcessorCount / std::max(busy_cracks, 1) + 1;
  }

  /// Adds the tasks of the blocks that share one crack's range.
  void deal(BlockTask task, Range range, int most_blocks, std::vector<BlockTask>& tasks) const {
    while (range.count > 0) {
      task.launch = first_launch(task.launch.seed, range, range.count);
      const int blocks = std::min(most_blocks, (task.launch.count + threads_ - 1) / threads_);
      task.stride = blocks * threads_;
      for (task.start = 0; task.start < task.stride; task.start += threads_) {
        tasks.push_back(task);
      }
      const auto count = static_cast<std::uint64_t>(task.launch.count);
      range = {range.first + count, range.count - count};
      task.first_end += task.keeping == static_cast<int>(Keeping::nothing) ? 0 : task.launch.count;
    }
  }

  void launch(Walk walk, const std::vector<BlockTask>& tasks) {
    if (tasks.empty()) {
      return;
    }
    const DeviceCopy uploaded(tasks.data(), sizeof(BlockTask) * tasks.size());
    const std::size_t shared_bytes = cracks_.shared_bytes(properties_);
    const GroupGrid grid{uploaded.as<BlockTask>(), cracks_.on_device(), cracks_.counts(),
                         ends_ ? ends_->data() : nullptr,
                         static_cast<std::int32_t>(shared_bytes / sizeof(int))};
    with_walk(walk, [&](auto tag) {
      launch_kernel(group_kernel<decltype(tag)::kind>, static_cast<int>(tasks.size()), threads_,
                    shared_bytes, nullptr, grid);
    });
    check(cudaGetLastError(), "launch the sampler");
    check(cudaDeviceSynchronize(), "run the sampler");
  }

  /// They are sifted on the GPU, so where only failures are kept, only those are downloaded.
  std::vector<KeptEnds> take_ends(const std::vector<Batch>& batches,
                                  const std::vector<std::size_t>& first_ends) {
    std::vector<KeptEnds> kept(batches.size());
    for (const Owner& owner : owners_) {
      kept[owner.plan].emplace_back();
    }
    if (first_ends.back() == 0) {
      return kept;
    }
    std::size_t crack = 0;
    ends_->for_each_nonzero([&](const CountedCell& cell) {
      while (cell.index >= first_ends[crack + 1]) {
        ++crack;
      }
      const Owner& owner = owners_[crack];
      const std::uint64_t number = batches[owner.plan].range.first + cell.index - first_ends[crack];
      kept[owner.plan][owner.crack].push_back({number, end_in_cell(cell.count)});
    });
    ends_->clear();
    return kept;
  }

  int device_;
  cudaDeviceProp properties_;
  DeviceCracks cracks_;
  int threads_;
  std::vector<std::uint64_t> sampled_; ///< By crack, as is the next.
  std::vector<Owner> owners_;
  std::unique_ptr<DeviceCounts> ends_;
  std::size_t room_for_ends_ = 0;
};

} // namespace

std::unique_ptr<GroupBackend> make_cuda_group(const std::vector<std::vector<CrackTables>>& plans,
                                              int device) {
  return std::make_unique<CudaGroup>(plans, device);
}

} // namespace fissura
