#include "progress_line.hpp"

#include <atomic>
#include <cmath>
#include <cstdio>

#include <fmt/core.h>
#include <unistd.h>

#include "console.hpp"
#include "fissura/base/format.hpp"

namespace fissura::cli {
namespace {

constexpr double quiet_seconds = 0.5;
constexpr double seconds_between_lines = 0.25;
constexpr double seconds_between_log_lines = 60;
constexpr int bar_width = 16;

std::atomic<bool>& line_is_shown() {
  static std::atomic<bool> shown = false;
  return shown;
}

double share_done(const TaskProgress& progress) {
  return std::min(static_cast<double>(progress.done) / static_cast<double>(progress.total), 1.0);
}

} // namespace

void erase_progress_line() {
  if (line_is_shown().exchange(false)) {
    std::fputs("\r\033[K", stderr);
  }
}

ProgressLine::~ProgressLine() { erase_progress_line(); }

std::string ProgressLine::status(const TaskProgress& progress) const {
  const std::string_view name = progress.task.empty() ? "working" : progress.task;
  if (progress.total == 0 || progress.done == done_at_first_ || progress.done > progress.total) {
    return fmt::format("{}, {:.0f} s so far", name, since_start_.seconds());
  }
  const double rate = static_cast<double>(progress.done - done_at_first_) / since_task_.seconds();
  const double left = std::ceil(static_cast<double>(progress.total - progress.done) / rate);
  return fmt::format("{}, {:.1f} %, {:.3g} a second, {} left", name, 100 * share_done(progress),
                     rate, format_time(left));
}

void ProgressLine::update(const TaskProgress& progress) {
  if (task_ != progress.task || progress.done < done_) {
    task_ = progress.task;
    done_at_first_ = progress.done;
    since_task_ = {};
  }
  done_ = progress.done;
  const bool on_terminal = isatty(STDERR_FILENO) != 0;
  const double now = since_start_.seconds();
  if (now < quiet_seconds || (!on_terminal && !logs_) ||
      now - shown_at_ < (on_terminal ? seconds_between_lines : seconds_between_log_lines)) {
    return;
  }
  shown_at_ = now;
  if (!on_terminal) {
    remark(status(progress));
    return;
  }
  std::string bar;
  if (progress.total > 0) {
    const auto filled = static_cast<std::size_t>(bar_width * share_done(progress));
    bar = fmt::format("[{:<{}}] ", std::string(filled, '#'), bar_width);
  }
  std::fputs(fmt::format("\r{}{}\033[K", bar, status(progress)).c_str(), stderr);
  line_is_shown() = true;
}

} // namespace fissura::cli
