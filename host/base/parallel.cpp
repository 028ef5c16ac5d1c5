#include "fissura/base/parallel.hpp"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>

#include <omp.h>

#include "fissura/base/progress.hpp"

namespace fissura {
namespace {

class SharedLoop {
public:
  SharedLoop(std::size_t count, const std::function<void(std::size_t)>& work)
      : count_(count), work_(work) {}

  void take_part() {
    const Watch::Guest guest(watch_);
    try {
      for (std::size_t index = next_++; index < count_; index = next_++) {
        check_in();
        work_(index);
      }
    } catch (...) {
      next_ = count_;
      const std::scoped_lock lock(mutex_);
      failure_ = failure_ ? failure_ : std::current_exception();
    }
    const std::scoped_lock lock(mutex_);
    ++finished_threads_;
    finished_.notify_one();
  }

  /// Only the watched thread can hear of a stop, so it must not fall asleep before the others end.
  void keep_watch(int threads) {
    const auto all_finished = [&] {
      std::unique_lock lock(mutex_);
      return finished_.wait_for(lock, std::chrono::duration<double>(Watch::seconds_between_calls),
                                [&] { return finished_threads_ == threads; });
    };
    while (watch_ != nullptr && !all_finished() && !asked_to_stop()) {
    }
  }

  void rethrow_failure() const {
    if (failure_) {
      std::rethrow_exception(failure_);
    }
  }

private:
  std::size_t count_;
  const std::function<void(std::size_t)>& work_;
  Watch* watch_ = Watch::current();
  std::atomic<std::size_t> next_ = 0;
  std::mutex mutex_;
  std::condition_variable finished_;
  int finished_threads_ = 0;
  std::exception_ptr failure_;
};

} // namespace

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) {
  SharedLoop loop(count, work);
#pragma omp parallel if (count > 1)
  {
    loop.take_part();
    if (omp_get_thread_num() == 0) {
      loop.keep_watch(omp_get_num_threads());
    }
  }
  loop.rethrow_failure();
}

void parallel_for(const std::string& task, std::size_t count,
                  const std::function<void(std::size_t)>& work) {
  Task counted(task, count);
  parallel_for(count, [&](std::size_t index) {
    work(index);
    counted.advance();
  });
}

void on_threads(int threads, const std::function<void(std::size_t)>& work) {
  std::exception_ptr failure;
#pragma omp parallel num_threads(threads) if (threads > 1)
  try {
    work(static_cast<std::size_t>(omp_get_thread_num()));
  } catch (...) {
#pragma omp critical
    failure = failure ? failure : std::current_exception();
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

void release_threads() { omp_pause_resource_all(omp_pause_hard); }

} // namespace fissura
