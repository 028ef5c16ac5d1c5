#include "watched_call.hpp"

#include "bindings.hpp"

namespace fissura::python {
namespace {

constexpr double seconds_between_lines = 0.5;

bool is_main_thread() {
  const nb::module_ threading = nb::module_::import_("threading");
  return threading.attr("get_ident")().equal(threading.attr("main_thread")().attr("ident"));
}

nb::object display_function(const char* name) {
  return nb::module_::import_("fissura._progress").attr(name);
}

} // namespace

WatchedCall::WatchedCall(Display display) : display_(display) {
  if (is_main_thread()) {
    watch_.emplace([this](const TaskProgress& progress) { observe(progress); });
  }
}

WatchedCall::~WatchedCall() {
  try {
    if (shown_at_ > 0) {
      display_function("erase_task")();
    }
  } catch (nb::python_error& error) {
    if (error.matches(PyExc_KeyboardInterrupt)) {
      PyErr_SetInterrupt(); // A destructor cannot throw it, so Python is left to raise it again.
    }
  }
}

void WatchedCall::observe(const TaskProgress& progress) {
  if (handed_over_) {
    return;
  }
  const nb::gil_scoped_acquire lock;
  if (PyErr_CheckSignals() != 0) {
    throw nb::python_error();
  }
  const double now = since_start_.seconds();
  if (display_ == Display::tasks && now - shown_at_ >= seconds_between_lines) {
    shown_at_ = now;
    display_function("print_task")(std::string(progress.task), progress.done, progress.total, now);
  }
}

} // namespace fissura::python
