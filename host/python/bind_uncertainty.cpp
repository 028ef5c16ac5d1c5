#include "bindings.hpp"
#include "fissura/report/crack_reports.hpp"

namespace fissura::python {
namespace {

/// The functions stay the caller's, so that no thread needs the lock to copy or drop one.
void use_quantile_functions(const nb::dict& functions, UncertaintyCase& problem) {
  for (UncertainInput& input : problem.inputs) {
    const nb::str key(input.name.data(), input.name.size());
    if (functions.contains(key)) {
      input.draw = [function = nb::handle(nb::object(functions[key]))](double share) {
        const nb::gil_scoped_acquire lock;
        return std::vector{nb::cast<double>(function(share))};
      };
      input.centre = input.draw(0.5);
    }
  }
}

Presentation study_uncertainty(const Settings& settings, const RunRecord& begun,
                               const nb::dict& quantile_functions, std::size_t samples, double risk,
                               const std::optional<Path>& draws, bool force,
                               const nb::callable& progress, bool shows_tasks) {
  const WatchedCall call(shows_tasks ? WatchedCall::Display::tasks : WatchedCall::Display::none);
  UncertaintyCase problem = read_uncertainty_case(settings);
  use_quantile_functions(quantile_functions, problem);
  problem.samples = samples;
  problem.seed = begun.scenario.seed;
  problem.risk = risk;
  problem.with_curve = true;
  if (draws) {
    check_not_input(*draws, {settings.log->files.begin(), settings.log->files.end()});
    check_text_name(*draws);
    check_output(*draws, overwrite_if(force));
  }
  const nb::gil_scoped_release unlocked;
  const Uncertainty result =
      propagate_uncertainty(problem, [&](std::uint64_t solved, std::uint64_t total) {
        report_progress(progress, solved, total);
      });
  if (draws) {
    write_whole_file(*draws, draws_csv(result));
  }
  return present(result);
}

} // namespace

void bind_uncertainty(nb::module_& module) {
  module.def("uncertainty", study_uncertainty, nb::arg(), nb::arg(), nb::arg(), nb::arg(),
             nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg());
}

} // namespace fissura::python
