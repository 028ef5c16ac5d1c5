#pragma once

#include <cstddef>
#include <functional>
#include <string>

namespace fissura {

/// Calls `work(0)` to `work(count - 1)` on all threads, until one throws, and rethrows that. It
/// checks in before each call, and the threads are under the caller's `Watch`.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work);

/// The same as a `Task` of this name, whose progress is the calls that have ended.
void parallel_for(const std::string& task, std::size_t count,
                  const std::function<void(std::size_t)>& work);

/// Calls `work(thread)` once on each of up to so many threads, numbered from 0, and rethrows the
/// first exception. If there are several, loops inside `work` stay on their own thread.
void on_threads(int threads, const std::function<void(std::size_t)>& work);

/// Ends the idle threads. A process that forks must do so first, or its child waits for them for
/// ever.
void release_threads();

} // namespace fissura
