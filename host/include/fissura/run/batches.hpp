#pragma once

#include <functional>
#include <vector>

#include "fissura/run/desk.hpp"
#include "fissura/run/devices.hpp"

namespace fissura {

/// Given the number of realisations that a device would like, the batch that it gets. An empty
/// range tells it to stop.
using BatchSource = std::function<Range(std::uint64_t wanted)>;

/// A desk for one run that keeps nothing. It calls the source, which must outlive it, one at a
/// time.
Desk desk_of(const BatchSource& source);

/// Fewer realisations than this would leave lanes idle, and take no less time.
inline constexpr std::uint64_t smallest_batch = 64;

/// What to ask for next, after asking for `size` and sampling `count` in so many seconds.
std::uint64_t next_batch_size(std::uint64_t size, std::uint64_t count, double seconds);

/// Keeps each device of this process busy with batches of about a fifth of a second.
class Workers {
public:
  Workers(const Plan& plan, Devices devices);

  [[nodiscard]] const Devices& devices() const { return devices_; }
  /// Returns when the source has stopped every device. The source is called by one at a time.
  void work(std::uint64_t seed, const BatchSource& source);
  /// The same for a desk, which knows this run as point 0.
  void work_at(std::uint64_t seed, const Desk& desk);
  /// What was sampled since the last call.
  Cells drain();

private:
  std::vector<CrackTables> cracks_;
  Devices devices_;
  std::vector<std::uint64_t> batch_sizes_;
};

/// Hands out a list of ranges from the front, so whatever has been handed out, once it is back,
/// leaves no holes.
class BatchQueue {
public:
  BatchQueue(std::vector<Range> ranges, int takers);

  Range take(std::uint64_t wanted);
  [[nodiscard]] std::uint64_t taken() const { return taken_; }
  [[nodiscard]] std::uint64_t left() const { return total_ - taken_; }
  /// What is left of the range at the front.
  [[nodiscard]] Range front() const;
  [[nodiscard]] bool empty() const { return taken_ == total_; }
  [[nodiscard]] std::vector<Range> taken_ranges() const;

private:
  std::vector<Range> ranges_;
  std::uint64_t takers_;
  std::uint64_t total_ = 0;
  std::uint64_t taken_ = 0;
};

} // namespace fissura
