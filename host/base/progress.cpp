#include "fissura/base/progress.hpp"

#include <utility>

namespace fissura {
namespace {

struct ThreadWatches {
  Watch* current = nullptr;
  Watch* own = nullptr; ///< The last that this thread made. It differs from `current` in a guest.
};

ThreadWatches& thread_watches() {
  thread_local ThreadWatches watches;
  return watches;
}

} // namespace

bool asked_to_stop() {
  const auto [watch, own] = thread_watches();
  if (watch == nullptr) {
    return false;
  }
  if (watch == own && !watch->stopped_ &&
      watch->since_call_.seconds() >= Watch::seconds_between_calls) {
    watch->observe();
  }
  return watch->stopped_;
}

void check_in() {
  if (asked_to_stop()) {
    std::rethrow_exception(Watch::current()->reason_);
  }
}

Task::Task(std::string name, std::uint64_t total) : name_(std::move(name)), total_(total) {
  const auto [watch, own] = thread_watches();
  if (watch != nullptr && watch == own && watch->task_ == nullptr) {
    watch->task_ = this;
    shown_by_ = watch;
  }
}

Task::~Task() {
  if (shown_by_ != nullptr) {
    shown_by_->task_ = nullptr;
  }
}

void Task::advance(std::uint64_t steps) {
  done_ += steps;
  check_in();
}

Watch::Watch(Observer observer)
    : observer_(std::move(observer)), outer_(std::exchange(thread_watches().current, this)),
      outer_own_(std::exchange(thread_watches().own, this)) {}

Watch::~Watch() { thread_watches() = {outer_, outer_own_}; }

Watch* Watch::current() { return thread_watches().current; }

void Watch::observe() {
  try {
    const Guest unwatched(nullptr); // The observer may use the library itself.
    observer_(task_ == nullptr ? TaskProgress{} : task_->progress());
  } catch (...) {
    reason_ = std::current_exception();
    stopped_ = true;
  }
  since_call_ = {};
}

Watch::Guest::Guest(Watch* watch) : earlier_(std::exchange(thread_watches().current, watch)) {}

Watch::Guest::~Guest() { thread_watches().current = earlier_; }

} // namespace fissura
