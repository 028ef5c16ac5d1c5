#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "fissura/base/progress.hpp"

namespace fissura::cli {

/// Shows how far a command is, on one line of standard error, if that is a terminal.
class ProgressLine {
public:
  /// Elsewhere than on a terminal, `logs` asks for a line every minute.
  explicit ProgressLine(bool logs = false) : logs_(logs) {}
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void update(const TaskProgress& progress);

private:
  [[nodiscard]] std::string status(const TaskProgress& progress) const;

  bool logs_;
  Stopwatch since_start_, since_task_;
  double shown_at_ = 0;
  std::optional<std::string> task_;
  std::uint64_t done_at_first_ = 0, done_ = 0;
};

/// To be called before anything else is printed.
void erase_progress_line();

} // namespace fissura::cli
