#pragma once

#include <cstddef>
#include <functional>

namespace fissura {

/// Calls `work(0)` to `work(count - 1)` on all threads, and rethrows what any of them threw.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work);

} // namespace fissura
