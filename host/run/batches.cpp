#include "fissura/run/batches.hpp"

#include <atomic>
#include <future>
#include <mutex>

#include "fissura/base/stopwatch.hpp"

namespace fissura {

Workers::Workers(const Plan& plan, Devices devices)
    : cracks_(plan.cracks()), devices_(std::move(devices)),
      batch_sizes_(devices_.backends.size(), 64) {}

void Workers::work(std::uint64_t seed, const BatchSource& source) {
  constexpr double batch_seconds = 0.2;
  std::mutex mutex;
  std::atomic<bool> failed = false;
  const auto next = [&](std::uint64_t wanted) {
    const std::lock_guard lock(mutex);
    return failed ? Range{} : source(wanted);
  };
  const auto drive = [&](std::size_t device) {
    std::uint64_t& size = batch_sizes_[device];
    try {
      for (Range batch = next(size); batch.count > 0; batch = next(size)) {
        const Stopwatch watch;
        devices_.backends[device]->sample(seed, batch);
        const double growth = std::min(8.0, batch_seconds / std::max(watch.seconds(), 1e-9));
        const auto fitting = static_cast<std::uint64_t>(growth * static_cast<double>(batch.count));
        // Fewer than 64 would leave lanes idle and take no less time.
        size = std::max<std::uint64_t>({64, fitting, growth < 1 ? 0 : size});
      }
    } catch (...) {
      failed = true;
      throw;
    }
  };
  std::vector<std::future<void>> others;
  for (std::size_t device = 1; device < batch_sizes_.size(); ++device) {
    others.push_back(std::async(std::launch::async, drive, device));
  }
  drive(0);
  for (std::future<void>& other : others) {
    other.get();
  }
}

Cells Workers::drain() {
  Cells cells = zero_cells(cracks_);
  for (const std::unique_ptr<Backend>& backend : devices_.backends) {
    backend->drain(cells);
  }
  return cells;
}

BatchQueue::BatchQueue(std::vector<Range> ranges, int takers)
    : ranges_(std::move(ranges)), takers_(static_cast<std::uint64_t>(takers)) {
  for (const Range& range : ranges_) {
    total_ += range.count;
  }
}

Range BatchQueue::take(std::uint64_t wanted) {
  // Batches shrink towards the end, so that devices finish together.
  const std::uint64_t fair =
      takers_ == 1 ? wanted : std::max(wanted / 16 + 1, (total_ - taken_) / (2 * takers_));
  std::uint64_t skipped = taken_;
  for (const Range& range : ranges_) {
    if (skipped < range.count) {
      const Range batch{range.first + skipped, std::min({wanted, fair, range.count - skipped})};
      taken_ += batch.count;
      return batch;
    }
    skipped -= range.count;
  }
  return {};
}

std::vector<Range> BatchQueue::taken_ranges() const {
  std::vector<Range> done;
  std::uint64_t left = taken_;
  for (auto range = ranges_.begin(); left > 0; ++range) {
    done.push_back({range->first, std::min(left, range->count)});
    left -= done.back().count;
  }
  return done;
}

} // namespace fissura
