#include "fissura/base/parallel.hpp"

#include <atomic>
#include <exception>

#include <omp.h>

namespace fissura {

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) {
  std::exception_ptr failure;
  std::atomic<bool> has_failed = false;
#pragma omp parallel for schedule(dynamic) if (count > 1)
  for (std::size_t index = 0; index < count; ++index) {
    try {
      if (!has_failed) {
        work(index);
      }
    } catch (...) {
      has_failed = true;
#pragma omp critical
      failure = std::current_exception();
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

void release_threads() { omp_pause_resource_all(omp_pause_hard); }

} // namespace fissura
