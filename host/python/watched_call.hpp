#pragma once

#include <atomic>
#include <optional>

#include "fissura/base/progress.hpp"

namespace fissura::python {

/// While this lives, the library's work hears of Ctrl-C and shows its progress. It must be made and
/// ended under the interpreter lock. Python gives signals to its main thread alone, so on any other
/// it does nothing.
class WatchedCall {
public:
  enum class Display : bool { none, tasks };

  WatchedCall() : WatchedCall(Display::tasks) {}
  explicit WatchedCall(Display display);
  WatchedCall(const WatchedCall&) = delete;
  WatchedCall& operator=(const WatchedCall&) = delete;
  ~WatchedCall();

  /// From here on the work looks after Ctrl-C itself. Any thread may say so.
  void hand_over() { handed_over_ = true; }

private:
  void observe(const TaskProgress& progress);

  Display display_;
  Stopwatch since_start_;
  double shown_at_ = 0;
  std::atomic<bool> handed_over_ = false;
  std::optional<Watch> watch_;
};

} // namespace fissura::python
