#include <atomic>
#include <filesystem>

#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "fissura/base/format.hpp"
#include "fissura/job/merging.hpp"
#include "fissura/job/run_job.hpp"
#include "fissura/job/run_output.hpp"
#include "fissura/report/crack_reports.hpp"
#include "formula_options.hpp"
#include "progress_line.hpp"

namespace fissura::cli {
namespace {

namespace fs = std::filesystem;

std::optional<std::uint64_t> realisations_of(const Sampling& sampling) {
  return count_of("--realisations", sampling.realisations, 1, limits::realisations);
}

RunControl control_from(const Sitting& options) {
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

using SamplingJob = std::function<RunRecord(const RunControl&)>;

/// Until the first batch there is nothing to save, so Ctrl-C drops the job, and none is returned.
std::optional<RunRecord> watched_run(const Sitting& sitting, const SamplingJob& job) {
  struct Dropped : std::exception {};
  ProgressLine line(true);
  std::atomic<bool> sampling = false;
  RunControl control = control_from(sitting);
  control.progress = [&](std::uint64_t finished, std::uint64_t total) {
    sampling = true;
    line.update({"sampling", finished, total});
  };
  const Watch watch([&](const TaskProgress& progress) {
    if (sampling) {
      return;
    }
    if (interrupted() && launched_processes() <= 1) {
      throw Dropped();
    }
    line.update(progress);
  });
  try {
    return job(control);
  } catch (const Dropped&) {
    return std::nullopt;
  }
}

/// Runs a job under a progress bar, and says how it ended.
ExitCode sample(const Printing& options, const Sitting& sitting, const std::string& archive,
                const SamplingJob& job) {
  const std::optional<RunRecord> record = watched_run(sitting, job);
  if (!record || record->tally.realisations == 0) {
    remark("stopped before the first batch, so nothing was written");
    return stopped_early;
  }
  return conclude(options, *record, archive);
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

} // namespace

ExitCode run_command(const RunOptions& options) {
  std::vector<std::string> words = options.scenario.changes;
  words.insert(words.end(), {options.outputs.file, options.sampler, options.seed.value_or(""),
                             options.first.value_or(""), options.keep.value_or(""),
                             options.slowest ? "--slowest" : ""});
  const std::unique_ptr<Crew> crew = crew_for(options.sitting, options.scenario.file, words);
  if (!crew) {
    return done;
  }
  const RunRequest request{
      .sampler = sampler_named(options.sampler),
      .realisations = realisations_of(options.sitting.sampling),
      .seed = seed_of(options.seed),
      .first = count_of("--first", options.first, 0, limits::realisations).value_or(0),
      .keep = count_of("--keep", options.keep, 0, limits::realisations).value_or(0),
      .risk = risk_of(options.sitting.risk),
      .tallies_slowest = options.slowest};
  const std::string archive = options.outputs.file.empty()
                                  ? fs::path(options.scenario.file).stem().string() + ".h5"
                                  : options.outputs.file;
  return sample(options, options.sitting, archive, [&](const RunControl& control) {
    RunRecord record = requested_run(load_scenario(options.scenario), request);
    if (const std::string why = sampler_remark(record, request.sampler); !why.empty()) {
      remark(why);
    }
    if (options.continues) {
      return continue_archive(archive, record, request.sampler, *crew, control);
    }
    return run_into_archive(archive, std::move(record), options.outputs.overwrite(), *crew,
                            control);
  });
}

ExitCode resume_command(const ResumeOptions& options) {
  const std::unique_ptr<Crew> crew =
      crew_for(options.sitting, options.archive, {options.first.value_or("")});
  if (!crew) {
    return done;
  }
  const RunExtension extension{realisations_of(options.sitting.sampling),
                               count_of("--first", options.first, 0, limits::realisations),
                               risk_of(options.sitting.risk)};
  return sample(options, options.sitting, options.archive, [&](const RunControl& control) {
    return resume_archive(options.archive, extension, *crew, control);
  });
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
  scenario.realisations = realisations_of(options.sampling).value_or(scenario.realisations);
  scenario.seed = seed_of(options.seed).value_or(scenario.seed);
  const RareFailures found = sample_rare_failures(
      scenario, {risk_of(options.risk).value_or(usual_risk), options.sampling.devices});
  show(options, present(found));
  return found.disagreements.empty() ? done : disagreement;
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
  const SweepFormulas formulas{formula_choices(options.formulas, settings.log, axes),
                               options.time_factor.value_or("printed")};
  const SweepResult result = run_sweep(settings, axes, method, sample_point,
                                       risk_of(options.risk).value_or(usual_risk), formulas);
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
