#pragma once

#include <functional>
#include <vector>

#include "fissura/run/devices.hpp"

namespace fissura {

/// Given the number of realisations that a device would like, the batch that it gets. An empty
/// range tells it to stop.
using BatchSource = std::function<Range(std::uint64_t wanted)>;

/// Keeps each device of this process busy with batches of about a fifth of a second.
class Workers {
public:
  Workers(const Plan& plan, Devices devices);

  [[nodiscard]] const Devices& devices() const { return devices_; }
  /// Returns when the source has stopped every device. The source is called by one at a time.
  void work(std::uint64_t seed, const BatchSource& source);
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
  [[nodiscard]] bool empty() const { return taken_ == total_; }
  [[nodiscard]] std::vector<Range> taken_ranges() const;

private:
  std::vector<Range> ranges_;
  std::uint64_t takers_;
  std::uint64_t total_ = 0;
  std::uint64_t taken_ = 0;
};

} // namespace fissura
