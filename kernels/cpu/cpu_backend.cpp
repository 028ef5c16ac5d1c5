#include "fissura/cpu/cpu_backend.hpp"

#include <map>
#include <mutex>
#include <optional>

#include <future>
#include <hwy/targets.h>
#include <omp.h>
#include <stdexcept>
#include <thread>

#include "instruction_sets.hpp"

namespace fissura {
namespace {

/// Hands out launches that shrink towards the end of a range, so that threads finish together.
class LaunchQueue {
public:
  LaunchQueue(std::uint64_t seed, Range range, int threads, std::uint64_t longest = UINT64_MAX)
      : seed_(seed), left_(range), threads_(static_cast<std::uint64_t>(threads)),
        shortest_(std::max<std::uint64_t>(64, range.count / (64 * threads_))), longest_(longest) {}

  std::optional<Launch> next() {
    const std::lock_guard lock(mutex_);
    if (left_.count == 0) {
      return std::nullopt;
    }
    const std::uint64_t share = std::max(shortest_, left_.count / (2 * threads_ - 1));
    const Launch launch = first_launch(seed_, left_, std::min(share, longest_));
    const auto count = static_cast<std::uint64_t>(launch.count);
    left_ = {left_.first + count, left_.count - count};
    return launch;
  }

private:
  std::mutex mutex_;
  std::uint64_t seed_;
  Range left_;
  std::uint64_t threads_;
  std::uint64_t shortest_;
  std::uint64_t longest_;
};

/// OpenMP ends the process, with status 1, when it cannot start a thread. This throws instead.
void try_threads(int count) {
  std::promise<void> leave;
  const std::shared_future<void> signal = leave.get_future().share();
  std::vector<std::thread> threads;
  try {
    while (static_cast<int>(threads.size()) + 1 < count) {
      threads.emplace_back([signal] { signal.wait(); });
    }
  } catch (const std::system_error&) {
    // How many there are tells the rest.
  }
  leave.set_value();
  for (std::thread& thread : threads) {
    thread.join();
  }
  if (static_cast<int>(threads.size()) + 1 < count) {
    throw std::runtime_error("only " + std::to_string(threads.size() + 1) + " of " +
                             std::to_string(count) + " threads could be started; lower --threads");
  }
}

class CpuBackend final : public Backend {
public:
  CpuBackend(std::vector<CrackTables> cracks, CpuKernel kernel, int threads)
      : cracks_(std::move(cracks)), kernel_(kernel), threads_(threads) {
    if (threads > omp_get_num_procs()) {
      try_threads(threads);
    }
    // Large tallies are seldom hit twice in one place, so atomics are cheaper than copies.
    constexpr std::size_t most_copied_cells = std::size_t{1} << 21;
    std::size_t cells = 0;
    for (const CrackTables& crack : cracks_) {
      cells += static_cast<std::size_t>(crack.layout.cells);
    }
    sharing_ =
        threads > 1 && cells > most_copied_cells ? Sharing::shared_cells : Sharing::own_cells;
    copies_.resize(sharing_ == Sharing::own_cells ? static_cast<std::size_t>(threads) : 1);
    for (Cells& copy : copies_) {
      copy = zero_cells(cracks_);
    }
  }

  [[nodiscard]] std::string name() const override {
    return std::string("cpu ") + kernel_.name + ", " + std::to_string(threads_) +
           (threads_ == 1 ? " thread" : " threads");
  }

  void sample(std::uint64_t seed, Range range) override {
    LaunchQueue queue(seed, range, threads_);
#pragma omp parallel num_threads(threads_)
    {
      Cells& cells = cells_of_thread();
      while (const std::optional<Launch> launch = queue.next()) {
        for (std::size_t crack = 0; crack < cracks_.size(); ++crack) {
          kernel_.sample(cracks_[crack], *launch, {cells[crack].data(), sharing_, nullptr});
        }
      }
    }
  }

  KeptEnds sample_and_keep(std::uint64_t seed, const Batch& batch) override {
    LaunchQueue queue(seed, batch.range, threads_, longest_kept_launch);
    std::map<std::uint64_t, KeptEnds> by_launch;
#pragma omp parallel num_threads(threads_)
    while (const std::optional<Launch> launch = queue.next()) {
      KeptEnds ends = keep_launch(*launch, batch.keeping);
#pragma omp critical
      by_launch[launch->first] = std::move(ends);
    }
    KeptEnds all(cracks_.size());
    for (const auto& [first, ends] : by_launch) {
      for (std::size_t crack = 0; crack < cracks_.size(); ++crack) {
        all[crack].insert(all[crack].end(), ends[crack].begin(), ends[crack].end());
      }
    }
    return all;
  }

  void drain(Cells& cells) override {
    for (Cells& copy : copies_) {
      add_cells(cells, copy);
      for (std::vector<std::uint64_t>& crack : copy) {
        std::ranges::fill(crack, 0);
      }
    }
  }

private:
  /// The ends of so many realisations stay in the cache until they are sifted.
  static constexpr std::uint64_t longest_kept_launch = 1 << 14;

  Cells& cells_of_thread() {
    return copies_[static_cast<std::size_t>(omp_get_thread_num()) % copies_.size()];
  }

  KeptEnds keep_launch(const Launch& launch, Keeping keeping) {
    KeptEnds kept(cracks_.size());
    std::vector<Sample> ends(static_cast<std::size_t>(launch.count));
    for (std::size_t crack = 0; crack < cracks_.size(); ++crack) {
      const CrackTables& tables = cracks_[crack];
      kernel_.sample(tables, launch, {cells_of_thread()[crack].data(), sharing_, ends.data()});
      for (std::size_t offset = 0; offset < ends.size(); ++offset) {
        if (is_kept(keeping, tables.layout, ends[offset].tip)) {
          kept[crack].push_back({launch.first + offset, ends[offset]});
        }
      }
    }
    return kept;
  }

  std::vector<CrackTables> cracks_;
  CpuKernel kernel_;
  int threads_;
  Sharing sharing_;
  std::vector<Cells> copies_;
};

} // namespace

#define FISSURA_DECLARE(kernel, target) extern const CpuKernel kernel;
FISSURA_FOR_EACH_BUILT_SET(FISSURA_DECLARE)

std::vector<CpuKernel> usable_kernels() {
  std::vector<CpuKernel> kernels{scalar_kernel};
  // The program could not have started without the set that it is all compiled for.
#define FISSURA_ADD_IF_USABLE(kernel, target)                                                      \
  if ((target) == HWY_STATIC_TARGET || (hwy::SupportedTargets() & (target)) != 0) {                \
    kernels.push_back(kernel);                                                                     \
  }
  FISSURA_FOR_EACH_BUILT_SET(FISSURA_ADD_IF_USABLE)
  return kernels;
}

std::vector<std::string> instruction_set_choices() {
  return {"auto", scalar_kernel.name, FISSURA_NAMED_SETS};
}

CpuKernel choose_kernel(std::string_view name) {
  const std::vector<CpuKernel> kernels = usable_kernels();
  std::string names;
  for (const CpuKernel& kernel : kernels) {
    if (name == kernel.name) {
      return kernel;
    }
    names += std::string(kernel.name) + ", ";
  }
  if (name != "auto") {
    throw DeviceError("this processor cannot run the instruction set " + std::string(name) +
                      "; use one of " + names + "auto");
  }
  return kernels.back();
}

int available_threads() { return omp_get_max_threads(); }

std::unique_ptr<Backend> make_cpu_backend(std::vector<CrackTables> cracks, CpuKernel kernel,
                                          int threads) {
  return std::make_unique<CpuBackend>(std::move(cracks), kernel, threads);
}

void draw_samples(const CrackTables& crack, std::uint64_t seed, std::uint64_t first,
                  std::span<Sample> samples, int threads) {
  const CpuKernel kernel = choose_kernel("auto");
  LaunchQueue queue(seed, {first, samples.size()}, threads);
#pragma omp parallel num_threads(threads)
  while (const std::optional<Launch> launch = queue.next()) {
    kernel.sample(crack, *launch, {nullptr, Sharing::no_cells, &samples[launch->first - first]});
  }
}

} // namespace fissura
