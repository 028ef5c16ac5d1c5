#pragma once

#include "bindings.hpp"
#include "fissura/run/runner.hpp"

namespace fissura::python {

using MaybeCount = std::optional<std::uint64_t>;

/// One stretch of a run.
struct Sitting {
  DeviceChoice devices;
  double max_seconds, checkpoint_seconds;
  nb::callable progress;
};

/// Samples without the interpreter lock, taking it between batches for progress and Ctrl-C. An
/// exception from either stops the run, which is saved before the exception goes on.
template <class Job> auto sample(const Sitting& sitting, const Job& job) {
  WatchedCall call(WatchedCall::Display::none);
  std::exception_ptr raised;
  RunControl control{sitting.checkpoint_seconds, sitting.max_seconds,
                     [&] { return raised != nullptr; }};
  control.progress = [&](std::uint64_t finished, std::uint64_t total) {
    call.hand_over();
    try {
      report_progress(sitting.progress, finished, total);
    } catch (const nb::python_error&) {
      raised = std::current_exception();
    }
  };
  auto record = [&] {
    const nb::gil_scoped_release unlocked;
    return job(*make_local_crew(opener_for(sitting.devices)), control);
  }();
  if (raised) {
    std::rethrow_exception(raised);
  }
  return record;
}

} // namespace fissura::python
