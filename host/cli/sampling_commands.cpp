#include <atomic>
#include <filesystem>

#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "fissura/base/format.hpp"
#include "fissura/input/columns.hpp"
#include "fissura/job/campaign_job.hpp"
#include "fissura/job/merging.hpp"
#include "fissura/job/run_job.hpp"
#include "fissura/job/run_output.hpp"
#include "fissura/report/campaign_reports.hpp"
#include "fissura/report/crack_reports.hpp"
#include "progress_line.hpp"

namespace fissura::cli {
namespace {

namespace fs = std::filesystem;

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

Validation validation_of(const RunRecord& record, const std::string& /*archive*/) {
  return validate(record);
}

CampaignValidation validation_of(const CampaignRecord& /*campaign*/, const std::string& archive) {
  return validate_campaign(CampaignReader(archive));
}

Presentation brief_of(const RunRecord& record) {
  return present_summary(record, summarise(record));
}
Presentation brief_of(const CampaignRecord& campaign) { return present_briefly(campaign); }

/// A campaign's archive is there before its first batch, since it holds the points.
bool was_saved(const RunRecord& record) { return record.tally.realisations > 0; }
bool was_saved(const CampaignRecord& /*campaign*/) { return true; }

template <class Record>
ExitCode conclude(const Printing& options, const Record& record, const std::string& archive,
                  bool validates) {
  std::optional<StoredVerdict> verdict = record.verdict;
  const bool is_validated = validates && record.is_finished();
  if (is_validated) {
    release_stop_signals(); // All is saved, so a signal may end the process again.
    verdict = verdict_to_store(validation_of(record, archive));
    store_verdict(archive, *verdict);
  }
  Presentation presentation = with_stored_verdict(brief_of(record), verdict);
  presentation.json.add({{"archive", archive}});
  show(options, presentation);
  finish_output();
  if (!record.is_finished()) {
    remark(fmt::format("saved unfinished; go on with: fissura resume {}", shell_word(archive)));
    return stopped_early;
  }
  remark(
      fmt::format("saved; next: fissura validate {0}, or fissura report {0}", shell_word(archive)));
  return is_validated && !verdict->passed ? disagreement : done;
}

/// Until the first batch there is nothing to save, so Ctrl-C drops the job, and none is returned.
template <class Job>
auto watched_run(const Sitting& sitting, const Job& job)
    -> std::optional<std::invoke_result_t<Job, const RunControl&>> {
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
template <class Job>
ExitCode sample(const Printing& options, const Sitting& sitting, const std::string& archive,
                const Job& job) {
  const auto record = watched_run(sitting, job);
  if (!record || !was_saved(*record)) {
    remark("stopped before the first batch, so nothing was written");
    return stopped_early;
  }
  return conclude(options, *record, archive, sitting.validates);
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
  return join_crew(
      open, stop_requested,
      {join(words, "\n"), fs::canonical(input, error).string(), sitting.sampling.devices, remark});
}

/// Those for `crew_for`.
std::vector<std::string> deciding_words(const RunOptions& options) {
  std::vector<std::string> words = options.scenario.changes;
  words.insert(words.end(),
               {options.outputs.file, options.sampler, options.seed.value_or(""),
                options.first.value_or(""), options.keep.value_or(""),
                options.keep_failures.value_or(""), options.scenario.point.value_or(""),
                options.slowest ? "--slowest" : ""});
  return words;
}

RunRequest request_of(const RunOptions& options) {
  const auto count = [](const std::string& option, const OptionText& text) {
    return count_of(option, text, 0, limits::realisations).value_or(0);
  };
  return {.sampler = sampler_named(options.sampler),
          .realisations = realisations_of(options.sitting.sampling),
          .seed = seed_of(options.seed),
          .first = count("--first", options.first),
          .keep = count("--keep", options.keep),
          .risk = risk_of(options.sitting.risk),
          .tallies_slowest = options.slowest,
          .keep_failures = count("--keep-failures", options.keep_failures),
          .labels = labels_of(options, options.sitting.tags)};
}

std::string archive_of(const RunOptions& options) {
  return options.outputs.file.empty() ? fs::path(options.scenario.file).stem().string() + ".h5"
                                      : options.outputs.file;
}

/// The table's own name starts from the working folder, and the files in it from the scenario's.
Points points_of(const CampaignOptions& options, const Settings& settings) {
  if (!options.points && options.varied.empty()) {
    throw InputError("a campaign needs points; give a table of them with --points, or a grid with "
                     "--vary");
  }
  Points points;
  if (options.points) {
    Setting source{.items = {text_option("file", *options.points),
                             {.kind = Setting::Kind::list, .name = "ignore"}},
                   .path = std::string(command_line)};
    for (const std::string& column : options.ignored) {
      source.items[1].items.push_back(text_option("ignore", column));
    }
    for (const auto& [name, value] :
         {std::pair("sheet", options.sheet), std::pair("encoding", options.encoding),
          std::pair("decimal", options.decimal)}) {
      if (value) {
        source.items.push_back(text_option(name, *value));
      }
    }
    open_input(*options.points); // Its error does not speak of the scenario's folder.
    points = read_points({.log = settings.log}, source);
  }
  std::vector<SweepAxis> axes(options.varied.size());
  std::ranges::transform(options.varied, axes.begin(), parse_sweep_axis);
  return with_grid(std::move(points), axes);
}

} // namespace

ExitCode run_command(const RunOptions& options) {
  const std::unique_ptr<Crew> crew =
      crew_for(options.sitting, options.scenario.file, deciding_words(options));
  if (!crew) {
    return done;
  }
  const RunRequest request = request_of(options);
  const std::string archive = archive_of(options);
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

ExitCode campaign_command(const CampaignOptions& options) {
  std::vector<std::string> words = deciding_words(options);
  words.insert(words.end(), options.varied.begin(), options.varied.end());
  words.insert(words.end(), {"campaign", options.points.value_or("")});
  const std::unique_ptr<Crew> crew = crew_for(options.sitting, options.scenario.file, words);
  if (!crew) {
    return done;
  }
  const Settings settings = scenario_settings(options.scenario);
  const CampaignCase wanted{settings, points_of(options, settings), request_of(options)};
  const std::string archive = archive_of(options);
  const auto tell_of_reading = [&] {
    warn_of_reading(*settings.log);
    account_for_tables(*settings.log);
  };
  return sample(options, options.sitting, archive, [&](const RunControl& control) {
    const CampaignSitting sitting{*crew, control, summarise_point, tell_of_reading};
    if (options.continues) {
      return continue_campaign(archive, wanted, sitting);
    }
    return run_campaign(archive, wanted, options.outputs.overwrite(), sitting);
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
                               risk_of(options.sitting.risk),
                               labels_of(options, options.sitting.tags)};
  if (is_campaign_archive(options.archive)) {
    return sample(options, options.sitting, options.archive, [&](const RunControl& control) {
      return resume_campaign(options.archive, extension, {*crew, control, summarise_point});
    });
  }
  return sample(options, options.sitting, options.archive, [&](const RunControl& control) {
    return resume_archive(options.archive, extension, *crew, control);
  });
}

ExitCode merge_command(const MergeOptions& options) {
  const std::optional<double> risk = risk_of(options.risk);
  RunOutput output(options.outputs.file, options.outputs.overwrite());
  MergedRun total = merge_archives(options.archives, options.outputs.file);
  total.record.risk = risk ? risk : total.record.risk;
  total.record.labels.add(labels_of(options, options.tags));
  output.save(total.record);
  std::ranges::for_each(total.remarks, remark);
  conclude(options, total.record, options.outputs.file, false);
  return done;
}

} // namespace fissura::cli
