#include "fissura/run/batches.hpp"

#include <atomic>
#include <mutex>

#include "device_threads.hpp"
#include "fissura/base/stopwatch.hpp"

namespace fissura {

Desk desk_of(const BatchSource& source) {
  const auto mutex = std::make_shared<std::mutex>();
  return {.take_batches = [mutex, &source](const std::vector<std::size_t>& /*points*/,
                                           std::uint64_t wanted) {
    const std::lock_guard lock(*mutex);
    return std::vector{Batch{source(wanted)}};
  }};
}

std::uint64_t next_batch_size(std::uint64_t size, std::uint64_t count, double seconds) {
  constexpr double batch_seconds = 0.2;
  constexpr double most_growth = 8;
  const double growth = std::min(most_growth, batch_seconds / std::max(seconds, 1e-9));
  const auto fitting = static_cast<std::uint64_t>(growth * static_cast<double>(count));
  return std::max<std::uint64_t>({smallest_batch, fitting, growth < 1 ? 0 : size});
}

Workers::Workers(const Plan& plan, Devices devices)
    : cracks_(plan.cracks()), devices_(std::move(devices)),
      batch_sizes_(devices_.backends.size(), smallest_batch) {}

void Workers::work(std::uint64_t seed, const BatchSource& source) {
  work_at(seed, desk_of(source));
}

void Workers::work_at(std::uint64_t seed, const Desk& desk) {
  on_each_device(batch_sizes_.size(), [&](std::size_t device, const std::atomic<bool>& failed) {
    Backend& backend = *devices_.backends[device];
    std::uint64_t& size = batch_sizes_[device];
    while (!failed) {
      const Batch batch = desk.take_batches({0}, size)[0];
      if (batch.range.count == 0) {
        return;
      }
      const Stopwatch watch;
      const KeptEnds kept = sample_batch(backend, seed, batch);
      size = next_batch_size(size, batch.range.count, watch.seconds());
      if (batch.keeping != Keeping::nothing) {
        desk.keep(0, batch.keeping, kept);
      }
    }
  });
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
  const Range next = front();
  const Range batch{next.first, std::min({wanted, fair, next.count})};
  taken_ += batch.count;
  return batch;
}

Range BatchQueue::front() const {
  std::uint64_t skipped = taken_;
  for (const Range& range : ranges_) {
    if (skipped < range.count) {
      return {range.first + skipped, range.count - skipped};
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
