#include "fissura/base/parallel.hpp"

#include <exception>

namespace fissura {

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) {
  std::exception_ptr failure;
#pragma omp parallel for schedule(dynamic) if (count > 1)
  for (std::size_t index = 0; index < count; ++index) {
    try {
      work(index);
    } catch (...) {
#pragma omp critical
      failure = std::current_exception();
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

} // namespace fissura
