#include "point_workers.hpp"

#include <algorithm>
#include <optional>

#include "device_threads.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/stopwatch.hpp"
#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/cuda/cuda_backend.hpp"
#include "fissura/model/scenario_json.hpp"
#include "fissura/run/batches.hpp"

namespace fissura {
namespace {

/// Past this, a copy of the counts for each thread takes too much memory, and the threads share one
/// point at a time.
constexpr std::uint64_t most_cells_of_a_thread = 1 << 21;

/// A point with more realisations fills any GPU alone, and gets the faster kernel of a single run.
constexpr std::uint64_t small_point = 1 << 22;
/// A group is given realisations for all the blocks that its GPU can hold at once, unless its
/// tables and counts would pass the limit on bytes.
constexpr std::uint64_t threads_per_block = 256;
constexpr std::uint64_t blocks_per_multiprocessor = 8;
constexpr std::size_t most_group_bytes = std::size_t{192} << 20;
/// Together. Where their ends are kept, each takes memory on the GPU.
constexpr std::uint64_t most_in_group_batches = 1 << 23;

/// A back end for one plan, as a group of one.
class LonePlan final : public GroupBackend {
public:
  explicit LonePlan(std::unique_ptr<Backend> backend) : backend_(std::move(backend)) {}

  [[nodiscard]] std::string name() const override { return backend_->name(); }
  std::vector<KeptEnds> sample(const std::vector<std::uint64_t>& seeds,
                               const std::vector<Batch>& batches) override {
    std::vector<KeptEnds> kept;
    kept.push_back(sample_batch(*backend_, seeds[0], batches[0]));
    return kept;
  }
  void drain(std::vector<Cells>& cells) override { backend_->drain(cells[0]); }

private:
  std::unique_ptr<Backend> backend_;
};

/// Those of its counts and its tables. A table that cracks share is counted for each.
std::size_t bytes_of(const Plan& plan) {
  std::size_t bytes = 0;
  for (CrackTables crack : plan.cracks()) {
    bytes += sizeof(std::uint64_t) * static_cast<std::size_t>(crack.layout.cells);
    crack.for_each_table([&](const auto& table) {
      bytes += sizeof(table.items[0]) * static_cast<std::size_t>(table.size);
    });
  }
  return bytes;
}

/// Samples the points until none has another batch, and adds that to their `counts`. Returns the
/// size of batch that has come to suit them.
std::uint64_t sample_points(GroupBackend& backend, const std::vector<std::uint64_t>& seeds,
                            std::uint64_t size, const Desk& desk,
                            std::vector<PointCounts>& counts) {
  std::vector<std::size_t> points(counts.size());
  std::ranges::transform(counts, points.begin(), &PointCounts::point);
  while (true) {
    if (points.size() > 1) {
      size = std::min(size, most_in_group_batches / points.size());
    }
    const std::vector<Batch> batches = desk.take_batches(points, size);
    std::uint64_t all = 0;
    std::uint64_t longest = 0;
    for (const Batch& batch : batches) {
      all += batch.range.count;
      longest = std::max(longest, batch.range.count);
    }
    if (all == 0) {
      return size;
    }
    const Stopwatch watch;
    const std::vector<KeptEnds> kept = backend.sample(seeds, batches);
    const double seconds = watch.seconds();
    size = next_batch_size(size, longest, seconds);
    for (std::size_t member = 0; member < counts.size(); ++member) {
      const Batch& batch = batches[member];
      counts[member].realisations += batch.range.count;
      counts[member].seconds +=
          seconds * static_cast<double>(batch.range.count) / static_cast<double>(all);
      if (batch.keeping != Keeping::nothing) {
        desk.keep(points[member], batch.keeping, kept[member]);
      }
    }
  }
}

} // namespace

struct PointWorkers::Planned {
  std::size_t point = 0;
  std::once_flag built;
  std::optional<Plan> plan;
  std::uint64_t seed = 0;
  std::atomic<bool> is_small = false;
  std::atomic<std::uint64_t> batch_size = smallest_batch;
};

/// One thread of the CPU, all its threads together, or a GPU.
struct PointWorkers::Worker {
  Appetite appetite;
  /// So many realisations at once keep it busy. It is 0 on a CPU, which takes no second point.
  std::uint64_t fill = 0;
  std::function<std::unique_ptr<GroupBackend>(const Group&)> open;
};

void PointWorkers::work(const Devices& chosen, const Desk& desk, std::uint64_t largest_cells) {
  if (chosen.gpus.empty()) {
    work_on_cpu(chosen, desk, largest_cells);
  } else {
    work_on_gpus(chosen, desk);
  }
}

void PointWorkers::work_on_cpu(const Devices& chosen, const Desk& desk,
                               std::uint64_t largest_cells) {
  const int workers = largest_cells <= most_cells_of_a_thread ? chosen.threads : 1;
  const CpuKernel kernel = choose_kernel(chosen.isa);
  const Worker worker{.open = [&](const Group& group) {
    return std::make_unique<LonePlan>(
        make_cpu_backend(group[0]->plan->cracks(), kernel, chosen.threads / workers));
  }};
  held_.resize(static_cast<std::size_t>(workers));
  const DeviceLoop loop = [&](std::size_t thread, const std::atomic<bool>& failed) {
    drive(worker, held_[thread], desk, failed);
  };
  std::atomic<bool> failed = false;
  on_threads(workers, [&](std::size_t thread) { drive_device(loop, thread, failed); });
}

void PointWorkers::work_on_gpus(const Devices& chosen, const Desk& desk) {
  const std::vector<int> multiprocessors = survey_gpus().multiprocessors;
  held_.resize(chosen.gpus.size());
  on_each_device(chosen.gpus.size(), [&](std::size_t place, const std::atomic<bool>& failed) {
    const int gpu = chosen.gpus[place];
    const auto units =
        static_cast<std::uint64_t>(multiprocessors.at(static_cast<std::size_t>(gpu)));
    const auto open = [gpu](const Group& group) -> std::unique_ptr<GroupBackend> {
      if (group.size() == 1 && !group[0]->is_small) {
        return std::make_unique<LonePlan>(make_cuda_backend(group[0]->plan->cracks(), gpu));
      }
      std::vector<std::vector<CrackTables>> plans;
      for (const std::shared_ptr<Planned>& member : group) {
        plans.push_back(member->plan->cracks());
      }
      return make_cuda_group(plans, gpu);
    };
    // It takes a point for each thread at a time, so that all of them build plans.
    const Appetite appetite{static_cast<std::size_t>(available_threads()), small_point};
    drive({appetite, units * blocks_per_multiprocessor * threads_per_block, open}, held_[place],
          desk, failed);
  });
}

void PointWorkers::drive(const Worker& worker, Group& group, const Desk& desk,
                         const std::atomic<bool>& failed) {
  const Desk own_desk = until([&] { return failed.load(); }, desk);
  while (gather(worker, group, own_desk)) {
    const std::unique_ptr<GroupBackend> backend = worker.open(group);
    std::vector<std::uint64_t> seeds;
    std::vector<PointCounts> counts;
    std::vector<Cells> cells;
    std::uint64_t size = UINT64_MAX;
    for (const std::shared_ptr<Planned>& member : group) {
      seeds.push_back(member->seed);
      counts.push_back({.point = member->point, .device = backend->name()});
      cells.push_back(zero_cells(member->plan->cracks()));
      size = std::min<std::uint64_t>(size, member->batch_size);
    }
    if (worker.fill > 0) {
      // Nothing is known yet of how long a realisation takes, so a thread gets one. That is a block
      // for each point, and at least one for each multiprocessor.
      size = std::max(
          {size, threads_per_block, worker.fill / blocks_per_multiprocessor / group.size()});
    }
    size = sample_points(*backend, seeds, size, own_desk, counts);
    backend->drain(cells);
    for (std::size_t member = 0; member < group.size(); ++member) {
      group[member]->batch_size = size;
      counts[member].cells = std::move(cells[member]);
      desk.hand_in(counts[member]);
      counts[member].cells.clear();
    }
  }
}

bool PointWorkers::gather(const Worker& worker, Group& group, const Desk& desk) {
  std::uint64_t realisations = 0;
  std::size_t bytes = 0;
  Appetite appetite = worker.appetite;
  do {
    const std::vector<PointTask> tasks = desk.take_points(appetite);
    if (tasks.empty()) {
      break;
    }
    Group more(tasks.size());
    parallel_for(tasks.size(), [&](std::size_t task) { more[task] = planned(tasks[task]); });
    if (!appetite.has_points) {
      group.clear(); // Only now, so that a plan that is wanted again was still there.
    }
    for (std::size_t task = 0; task < tasks.size(); ++task) {
      more[task]->is_small = tasks[task].left <= appetite.small;
      realisations += tasks[task].left;
      bytes += bytes_of(*more[task]->plan);
      group.push_back(more[task]);
    }
    appetite.has_points = true;
  } while (realisations < worker.fill && bytes < most_group_bytes);
  return appetite.has_points;
}

std::shared_ptr<PointWorkers::Planned> PointWorkers::planned(const PointTask& task) {
  std::shared_ptr<Planned> found;
  {
    const std::lock_guard lock(plans_mutex_);
    std::erase_if(plans_, [](const auto& entry) { return entry.second.expired(); });
    found = plans_[task.point].lock();
    if (!found) {
      found = std::make_shared<Planned>();
      found->point = task.point;
      plans_[task.point] = found;
    }
  }
  std::call_once(found->built, [&] {
    const Scenario scenario = scenario_from_json(task.scenario);
    found->seed = scenario.seed;
    found->plan.emplace(scenario, task.sampler, memo_);
  });
  return found;
}

} // namespace fissura
