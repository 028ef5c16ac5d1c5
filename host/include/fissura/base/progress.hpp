#pragma once

// Long work calls `check_in()`, and names itself with a `Task`. Whoever started it may keep a
// `Watch`, to show how far it is and to stop it. With no watch, both cost next to nothing.

#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>
#include <string>
#include <string_view>

#include "fissura/base/stopwatch.hpp"

namespace fissura {

/// Throws what the watch's observer threw, if it did. Call it at least every tenth of a second,
/// from the watched thread or from within `parallel_for`. It costs one reading of the clock.
void check_in();

/// Whether `check_in()` would throw, for code that an exception must not pass through.
bool asked_to_stop();

struct TaskProgress {
  std::string_view task; ///< Such as "solving"; empty if the work has no name.
  std::uint64_t done = 0;
  std::uint64_t total = 0; ///< 0 if it is not known.
};

class Watch;

/// A stretch of work, for as long as this lives. Of nested tasks the outermost is shown.
class Task {
public:
  explicit Task(std::string name, std::uint64_t total = 0);
  Task(const Task&) = delete;
  Task& operator=(const Task&) = delete;
  ~Task();

  /// From any thread.
  void set_done(std::uint64_t done) { done_ = done; }
  /// From any thread. It checks in too.
  void advance(std::uint64_t steps = 1);

  [[nodiscard]] TaskProgress progress() const { return {name_, done_, total_}; }

private:
  std::string name_;
  std::atomic<std::uint64_t> done_ = 0;
  std::uint64_t total_;
  Watch* shown_by_ = nullptr;
};

/// Watches the work of this thread, and of the threads that `parallel_for` lends it. The observer
/// is called on this thread alone, and stops the work by throwing. An inner watch hides an outer.
class Watch {
public:
  using Observer = std::function<void(const TaskProgress&)>;
  static constexpr double seconds_between_calls = 0.05;

  explicit Watch(Observer observer);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch();

  /// Of this thread, or null.
  static Watch* current();

  /// Puts the thread that makes it under another thread's watch, which may be null.
  class Guest {
  public:
    explicit Guest(Watch* watch);
    Guest(const Guest&) = delete;
    Guest& operator=(const Guest&) = delete;
    ~Guest();

  private:
    Watch* earlier_;
  };

private:
  friend class Task;
  friend void check_in();
  friend bool asked_to_stop();

  void observe();

  Observer observer_;
  Watch* outer_;
  Watch* outer_own_;
  const Task* task_ = nullptr;
  Stopwatch since_call_;
  std::exception_ptr reason_; ///< Written once, before `stopped_`.
  std::atomic<bool> stopped_ = false;
};

} // namespace fissura
