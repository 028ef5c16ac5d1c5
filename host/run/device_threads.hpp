#pragma once

#include <atomic>
#include <functional>
#include <future>
#include <vector>

#include "fissura/physics/backend.hpp"

namespace fissura {

/// Drives one of several devices. It should return soon after `failed` says that another has.
using DeviceLoop = std::function<void(std::size_t device, const std::atomic<bool>& failed)>;

inline void drive_device(const DeviceLoop& loop, std::size_t device, std::atomic<bool>& failed) {
  try {
    loop(device, failed);
  } catch (...) {
    failed = true;
    throw;
  }
}

/// A thread for each device, of which this one drives the first. It rethrows what any has thrown.
inline void on_each_device(std::size_t devices, const DeviceLoop& loop) {
  std::atomic<bool> failed = false;
  std::vector<std::future<void>> others;
  for (std::size_t device = 1; device < devices; ++device) {
    others.push_back(
        std::async(std::launch::async, [&, device] { drive_device(loop, device, failed); }));
  }
  drive_device(loop, 0, failed);
  for (std::future<void>& other : others) {
    other.get();
  }
}

/// By the back end's fastest way, unless the batch keeps something.
inline KeptEnds sample_batch(Backend& backend, std::uint64_t seed, const Batch& batch) {
  if (batch.keeping != Keeping::nothing) {
    return backend.sample_and_keep(seed, batch);
  }
  backend.sample(seed, batch.range);
  return {};
}

} // namespace fissura
