#include <filesystem>

#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "fissura/base/format.hpp"
#include "fissura/job/joining.hpp"
#include "fissura/job/run_output.hpp"
#include "fissura/report/crack_reports.hpp"

namespace fissura::cli {
namespace {

namespace fs = std::filesystem;

std::uint64_t count_of(const Sampling& sampling, const Scenario& scenario) {
  return sampling.realisations
             ? option_value("--realisations", *sampling.realisations).count(1, limits::realisations)
             : scenario.realisations;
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
  Presentation presentation = present_summary(record, summarise(record));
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

/// `words` are the arguments that decide what is sampled and where it goes. Those for devices may
/// differ from rank to rank.
std::unique_ptr<Crew> crew_for(const Sitting& sitting, const std::string& input,
                               std::vector<std::string> words) {
  catch_stop_signals();
  const DeviceOpener open = opener_for(sitting.sampling.devices);
  if (sitting.alone) {
    return make_local_crew(open);
  }
  words.insert(words.end(),
               {input, sitting.sampling.realisations.value_or(""), sitting.risk.value_or("")});
  std::error_code error;
  return join_crew(open, stop_requested, {join(words, "\n"), fs::canonical(input, error).string()});
}

/// Goes on with the run of an archive, up to `total` realisations.
ExitCode extend(const Printing& options, const Sitting& sitting, RunRecord record,
                std::uint64_t total, RunOutput& output, Crew& crew, const std::string& archive) {
  const std::optional<double> risk = risk_of(sitting.risk, record.risk);
  const bool changed = total != record.scenario.realisations || risk != record.risk;
  record.risk = risk;
  set_total(record, total, archive);
  if (record.is_finished() && changed) {
    output.save(record);
  }
  return sample(options, sitting, record, output, crew, archive);
}

} // namespace

ExitCode run_command(const RunOptions& options) {
  std::vector<std::string> words = options.scenario.changes;
  words.insert(words.end(), {options.outputs.file, options.sampler, options.seed.value_or(""),
                             options.first.value_or(""), options.keep.value_or("")});
  const std::unique_ptr<Crew> crew = crew_for(options.sitting, options.scenario.file, words);
  if (!crew) {
    return done;
  }
  const Sampler wanted = sampler_named(options.sampler);
  RunRecord record = RunRecord::begin(load_scenario(options.scenario), wanted);
  record.scenario.realisations = count_of(options.sitting.sampling, record.scenario);
  if (options.seed) {
    record.scenario.seed = option_value("--seed", *options.seed).count(0, UINT64_MAX);
  }
  if (wanted == Sampler::event && record.sampler != wanted) {
    remark("the event sampler needs a constant load and grains of one length, so the grain sampler "
           "is used; leap can jump here too");
  }
  record.first =
      option_value("--first", options.first.value_or("0")).count(0, limits::realisations);
  record.keep = option_value("--keep", options.keep.value_or("0")).count(0, limits::realisations);
  record.risk = risk_of(options.sitting.risk);
  const std::string archive = options.outputs.file.empty()
                                  ? fs::path(options.scenario.file).stem().string() + ".h5"
                                  : options.outputs.file;
  RunOutput output(archive, options.continues ? Overwrite::allow : options.outputs.overwrite());
  if (options.continues && fs::exists(archive)) {
    RunRecord held = read_same_run(archive, record, wanted == Sampler::automatic);
    return extend(options, options.sitting, std::move(held), record.scenario.realisations, output,
                  *crew, archive);
  }
  return sample(options, options.sitting, record, output, *crew, archive);
}

ExitCode resume_command(const ResumeOptions& options) {
  const std::unique_ptr<Crew> crew =
      crew_for(options.sitting, options.archive, {options.first.value_or("")});
  if (!crew) {
    return done;
  }
  RunOutput output(options.archive, Overwrite::allow);
  RunRecord record = read_run(options.archive);
  const std::uint64_t total = count_of(options.sitting.sampling, record.scenario);
  if (options.first) {
    record.first = option_value("--first", *options.first).count(0, record.first);
  } else if (has_lost_first_shard(record, total)) {
    remark(
        fmt::format("no shard held realisations 0 to {}, so those come first", record.first - 1));
    record.first = 0;
  }
  return extend(options, options.sitting, std::move(record), total, output, *crew, options.archive);
}

ExitCode merge_command(const MergeOptions& options) {
  const std::optional<double> risk = risk_of(options.risk);
  RunOutput output(options.outputs.file, options.outputs.overwrite());
  MergedRun total = merge_archives(options.archives, options.outputs.file);
  total.record.risk = risk ? risk : total.record.risk;
  output.save(total.record);
  std::ranges::for_each(total.remarks, remark);
  conclude(options, total.record, options.outputs.file);
  return done;
}

ExitCode rare_command(const RareOptions& options) {
  Scenario scenario = load_scenario(options.scenario);
  scenario.realisations = count_of(options.sampling, scenario);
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
  const SweepResult result =
      run_sweep(settings, axes, method, sample_point, risk_of(options.risk).value_or(usual_risk));
  warn_of_reading(*settings.log);
  account_for_tables(*settings.log);
  if (!options.outputs.file.empty()) {
    write_whole_file(options.outputs.file, as_csv(result));
    remark("wrote " + options.outputs.file);
  }
  if (options.csv) {
    write_plot(options.outputs, present(result).document);
    print(as_csv(result));
  } else {
    show(options, present(result), options.outputs);
  }
  return done;
}

} // namespace fissura::cli
