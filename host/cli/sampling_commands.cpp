#include <filesystem>

#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "fissura/base/format.hpp"
#include "fissura/job/run_output.hpp"
#include "fissura/report/crack_reports.hpp"

namespace fissura::cli {
namespace {

namespace fs = std::filesystem;

void apply_count(const Sampling& sampling, Scenario& scenario) {
  if (sampling.realisations) {
    scenario.realisations =
        option_value("--realisations", *sampling.realisations).count(1, limits::realisations);
  }
}

RunControl control_from(const Sitting& options, ProgressBar& bar) {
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

ExitCode conclude(const Printing& options, const RunRecord& record, const std::string& archive) {
  Presentation presentation = present(record);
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

ExitCode sample(const Printing& options, const Sitting& sitting, RunRecord& record,
                RunOutput& output, Crew& crew, const std::string& archive) {

  {
    ProgressBar bar;
    const RunControl control = control_from(sitting, bar);
    if (!record.is_finished()) {
      output.complete(record, crew, control);
    }
  }
  if (record.tally.realisations == 0) {
    remark("stopped before the first batch, so nothing was written");
    return stopped_early;
  }
  return conclude(options, record, archive);
}

void refuse_replacing(const std::string& output, const std::string& input) {
  std::error_code error;
  if (fs::equivalent(output, input, error)) {
    throw InputError({output}, "this is also the input; choose another output with -o");
  }
}

} // namespace

ExitCode run_command(const RunOptions& options) {
  catch_stop_signals();
  const std::unique_ptr<Crew> crew =
      join_crew(opener_for(options.sitting.sampling.devices), stop_requested);
  if (!crew) {
    return done;
  }
  const Sampler wanted = sampler_named(options.sampler);
  RunRecord record = RunRecord::begin(load_scenario(options.scenario), wanted);
  apply_count(options.sitting.sampling, record.scenario);
  if (options.seed) {
    record.scenario.seed = option_value("--seed", *options.seed).count(0, UINT64_MAX);
  }
  if (wanted == Sampler::event && record.sampler != wanted) {
    remark("service steps and Poisson grains leave nothing to jump over, so the grain sampler is "
           "used");
  }
  record.first =
      option_value("--first", options.first.value_or("0")).count(0, limits::realisations);
  record.keep = option_value("--keep", options.keep.value_or("0")).count(0, limits::realisations);
  record.risk = risk_of(options.sitting.risk);
  const std::string archive = options.outputs.file.empty()
                                  ? fs::path(options.scenario.file).stem().string() + ".h5"
                                  : options.outputs.file;
  refuse_replacing(archive, options.scenario.file);
  RunOutput output(archive, options.outputs.overwrite());
  return sample(options, options.sitting, record, output, *crew, archive);
}

ExitCode resume_command(const ResumeOptions& options) {
  catch_stop_signals();
  const std::unique_ptr<Crew> crew =
      join_crew(opener_for(options.sitting.sampling.devices), stop_requested);
  if (!crew) {
    return done;
  }
  RunOutput output(options.archive, Overwrite::allow);
  RunRecord record = read_run(options.archive);
  const std::uint64_t requested = record.scenario.realisations;
  const std::optional<double> remembered = record.risk;
  record.risk = risk_of(options.sitting.risk, remembered);
  apply_count(options.sitting.sampling, record.scenario);
  if (record.scenario.realisations < record.tally.realisations) {
    throw InputError({options.archive},
                     "it already holds " + format_count(record.tally.realisations) +
                         " realisations, and -n is the total; ask for at least that many");
  }
  if (record.is_finished() &&
      (record.scenario.realisations != requested || record.risk != remembered)) {
    output.save(record);
  }
  return sample(options, options.sitting, record, output, *crew, options.archive);
}

ExitCode merge_command(const MergeOptions& options) {
  const std::optional<double> risk = risk_of(options.risk);
  RunOutput output(options.outputs.file, options.outputs.overwrite());
  NamedRun total{options.archives[0], read_run(options.archives[0])};
  for (std::size_t index = 1; index < options.archives.size(); ++index) {
    merge_into(total, {options.archives[index], read_run(options.archives[index])});
  }
  total.record.risk = risk ? risk : total.record.risk;
  output.save(total.record);
  conclude(options, total.record, options.outputs.file);
  return done;
}

ExitCode rare_command(const RareOptions& options) {
  Scenario scenario = load_scenario(options.scenario);
  apply_count(options.sampling, scenario);
  if (options.seed) {
    scenario.seed = option_value("--seed", *options.seed).count(0, UINT64_MAX);
  }
  const auto sample_time = [&](const Scenario& given) {
    return run(given, Sampler::grain, options.sampling.devices);
  };
  show(options, present(rare_failures(scenario, sample_time)));
  return done;
}

ExitCode sweep_command(const SweepOptions& options) {
  check_outputs(options.outputs);
  std::vector<SweepAxis> axes(options.varied.size());
  std::ranges::transform(options.varied, axes.begin(), parse_sweep_axis);
  Settings settings = read_settings(options.scenario.file, options.scenario.changes);
  if (options.sampling.realisations) {
    settings.set("run.realisations=" + *options.sampling.realisations);
  }
  if (options.seed) {
    settings.set("run.seed=" + *options.seed);
  }
  // With one seed and the `grain` sampler, each grain meets the same draw at every point.
  const auto sample_point = [&](const Scenario& scenario) {
    return run(scenario, Sampler::grain, options.sampling.devices);
  };
  const SweepMethod method = options.sample ? SweepMethod::sample : SweepMethod::automatic;
  const SweepResult result = run_sweep(settings, axes, method, sample_point);
  warn_of_reading(*settings.log);
  account_for_tables(*settings.log);
  show(options, present(result), options.outputs);
  return done;
}

} // namespace fissura::cli
