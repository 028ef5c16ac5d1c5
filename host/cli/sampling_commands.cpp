#include <filesystem>

#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "fissura/job/run_output.hpp"
#include "fissura/model/format.hpp"
#include "fissura/report/crack_reports.hpp"

namespace fissura::cli {
namespace {

namespace fs = std::filesystem;

RunControl control_from(const Options& options, ProgressBar& bar) {
  RunControl control;
  if (options.checkpoint_every) {
    control.checkpoint_seconds = option_value("--checkpoint-every", *options.checkpoint_every)
                                     .quantity(measures::time, bounds::not_negative);
  }
  if (options.max_time) {
    control.max_seconds = option_value("--max-time", *options.max_time)
                              .quantity(measures::time, bounds::not_negative);
  }
  control.should_stop = stop_requested;
  control.progress = [&bar](std::uint64_t finished, std::uint64_t total) {
    bar.update(finished, total);
  };
  control.note = remark;
  return control;
}

ExitCode conclude(const Options& options, const RunRecord& record, const std::string& archive,
                  double risk) {
  Presentation presentation = present(record, risk);
  presentation.json.add({{"archive", archive}});
  show(options, presentation);
  finish_output();
  if (!record.is_finished()) {
    remark(fmt::format("saved unfinished; go on with: fissura resume {}", shell_word(archive)));
    return stopped_early;
  }
  remark(
      fmt::format("saved; next: fissura validate {0}, or fissura report {0}", shell_word(archive)));
  return done;
}

ExitCode sample(const Options& options, RunRecord& record, RunOutput& output, Crew& crew,
                const std::string& archive) {
  const double risk = risk_of(options);
  {
    ProgressBar bar;
    const RunControl control = control_from(options, bar);
    if (!record.is_finished()) {
      output.complete(record, crew, control);
    }
  }
  if (record.tally.realisations == 0) {
    remark("stopped before the first batch, so nothing was written");
    return stopped_early;
  }
  return conclude(options, record, archive, risk);
}

void refuse_replacing(const std::string& output, const std::string& input) {
  std::error_code error;
  if (fs::equivalent(output, input, error)) {
    throw InputError({output}, "this is also the input; choose another output with -o");
  }
}

} // namespace

ExitCode run_command(const Options& options) {
  catch_stop_signals();
  const std::unique_ptr<Crew> crew = join_crew(opener_for(options.devices), stop_requested);
  if (!crew) {
    return done;
  }
  const Sampler wanted = sampler_named(options.sampler);
  RunRecord record = RunRecord::begin(load_scenario(options), wanted);
  if (wanted == Sampler::event && record.sampler != wanted) {
    remark("service steps and Poisson grains leave nothing to jump over, so the grain sampler is "
           "used");
  }
  record.first =
      option_value("--first", options.first.value_or("0")).count(0, limits::realisations);
  record.keep = option_value("--keep", options.keep.value_or("0")).count(0, limits::realisations);
  const std::string archive =
      options.output.empty() ? fs::path(options.input).stem().string() + ".h5" : options.output;
  refuse_replacing(archive, options.input);
  RunOutput output(archive, options.overwrite());
  return sample(options, record, output, *crew, archive);
}

ExitCode resume_command(const Options& options) {
  catch_stop_signals();
  const std::unique_ptr<Crew> crew = join_crew(opener_for(options.devices), stop_requested);
  if (!crew) {
    return done;
  }
  RunOutput output(options.input, Overwrite::allow);
  RunRecord record = read_run(options.input);
  const std::uint64_t requested = record.scenario.realisations;
  apply_run_options(options, record.scenario);
  if (record.scenario.realisations < record.tally.realisations) {
    throw InputError({options.input},
                     "it already holds " + format_count(record.tally.realisations) +
                         " realisations, and -n is the total; ask for at least that many");
  }
  if (record.is_finished() && record.scenario.realisations != requested) {
    output.save(record);
  }
  return sample(options, record, output, *crew, options.input);
}

ExitCode merge_command(const Options& options) {
  const double risk = risk_of(options);
  RunOutput output(options.output, options.overwrite());
  NamedRun total{options.inputs[0], read_run(options.inputs[0])};
  for (std::size_t index = 1; index < options.inputs.size(); ++index) {
    merge_into(total, {options.inputs[index], read_run(options.inputs[index])});
  }
  output.save(total.record);
  conclude(options, total.record, options.output, risk);
  return done;
}

ExitCode sweep_command(const Options& options) {
  check_plot(options);
  std::vector<SweepAxis> axes(options.varied.size());
  std::ranges::transform(options.varied, axes.begin(), parse_sweep_axis);
  Settings settings = read_settings(options.input, options.changes);
  if (options.realisations) {
    settings.set("run.realisations=" + *options.realisations);
  }
  if (options.seed) {
    settings.set("run.seed=" + *options.seed);
  }
  show(options, sweep(settings, axes, options.sample ? SweepMethod::sample : SweepMethod::automatic,
                      [&](const Scenario& scenario) {
                        return run(scenario, Sampler::grain, options.devices);
                      }));
  return done;
}

} // namespace fissura::cli
