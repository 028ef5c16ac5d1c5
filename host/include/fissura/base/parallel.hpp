#pragma once

#include <cstddef>
#include <functional>

namespace fissura {

/// Calls `work(0)` to `work(count - 1)` on all threads, until one throws, and rethrows that.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work);

/// Ends the idle threads. A process that forks must do so first, or its child waits for them for
/// ever.
void release_threads();

} // namespace fissura
