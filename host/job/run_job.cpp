#include "run_job.hpp"

#include <fmt/core.h>

#include "fissura/base/errors.hpp"
#include "fissura/base/format.hpp"
#include "fissura/job/run_output.hpp"
#include "fissura/model/scenario_json.hpp"

namespace fissura {
namespace {

/// The run in an archive, if it is the one that is wanted.
RunRecord read_same_run(const std::string& archive, RunRecord wanted, Sampler requested) {
  if (is_campaign_archive(archive)) {
    throw InputError({archive}, "this is a campaign, not a run; go on with `fissura resume`, or "
                                "choose another archive with -o");
  }
  RunRecord held = read_run(archive);
  wanted.sampler = requested == Sampler::automatic ? held.sampler : wanted.sampler;
  std::optional<std::string> difference = first_difference(held.scenario, wanted.scenario);
  if (!difference && (held.scenario.seed != wanted.scenario.seed || held.first != wanted.first ||
                      held.keep != wanted.keep || held.keep_failures != wanted.keep_failures ||
                      held.sampler != wanted.sampler)) {
    difference = fmt::format(
        "it has --seed {} --first {} --keep {} --keep-failures {} --sampler {}", held.scenario.seed,
        held.first, held.keep, held.keep_failures, name_of(held.sampler));
  }
  if (difference) {
    throw InputError({archive},
                     "this is of another run, so it cannot be continued: " + *difference +
                         "; choose another archive with -o, or remove this one");
  }
  return held;
}

/// Whether a larger total should first fill in realisations before the first shard.
bool has_lost_first_shard(const RunRecord& record, std::uint64_t total) {
  return record.merged && record.first > 0 && total > record.scenario.realisations;
}

/// A run that has all it needs is saved again only if its total, its risk or a tag is new.
RunRecord extend_run(const std::string& archive, RunRecord record, const RunExtension& extension,
                     RunOutput& output, Crew& crew, const RunControl& control) {
  const std::uint64_t total = extension.realisations.value_or(record.scenario.realisations);
  if (total < record.tally.realisations) {
    throw InputError({archive},
                     "it already holds " + format_count(record.tally.realisations) +
                         " realisations, and -n is the total; ask for at least that many");
  }
  const std::optional<double> risk = extension.risk ? extension.risk : record.risk;
  const bool changed = total != record.scenario.realisations || risk != record.risk ||
                       changes_tags(extension, record.labels);
  record.labels.add(extension.labels);
  if (total != record.scenario.realisations) {
    record.verdict.reset();
  }
  record.scenario.realisations = total;
  record.risk = risk;
  if (!record.is_finished()) {
    output.complete(record, crew, control);
  } else if (changed) {
    output.save(record);
  }
  return record;
}

} // namespace

RunRecord requested_run(Scenario scenario, const RunRequest& request) {
  scenario.realisations = request.realisations.value_or(scenario.realisations);
  scenario.seed = request.seed.value_or(scenario.seed);
  scenario.tallies_slowest = scenario.tallies_slowest || request.tallies_slowest;
  RunRecord record = RunRecord::begin(std::move(scenario), request.sampler);
  record.first = request.first;
  record.keep = request.keep;
  record.risk = request.risk;
  record.labels = request.labels;
  record.keep_failures = request.keep_failures;
  if (request.keep_failures > most_kept_failures / record.scenario.cracks.size()) {
    throw InputError(
        fmt::format("--keep-failures is past the limit of {} over all the cracks; keep "
                    "fewer, or use --keep",
                    format_count(most_kept_failures)));
  }
  return record;
}

bool changes_tags(const RunExtension& extension, const Labels& held) {
  return !std::ranges::includes(held.tags, extension.labels.tags);
}

std::string sampler_remark(const RunRecord& record, Sampler requested) {
  if (requested == Sampler::automatic || requested == record.sampler) {
    return "";
  }
  const std::string instead = fmt::format("so the {} sampler is used", name_of(record.sampler));
  if (record.scenario.material.is_correlated()) {
    return fmt::format("the {} sampler needs independent grains, {}", name_of(requested), instead);
  }
  if (requested == Sampler::leap) {
    return "the leap sampler does not time every grain and may miss the slowest, " + instead;
  }
  return "the event sampler needs a constant load and grains of one length, " + instead +
         (record.scenario.tallies_slowest ? "" : "; leap can jump here too");
}

RunRecord run_into_archive(const std::string& archive, RunRecord record, Overwrite overwrite,
                           Crew& crew, const RunControl& control) {
  RunOutput(archive, overwrite).complete(record, crew, control);
  return record;
}

RunRecord continue_archive(const std::string& archive, const RunRecord& wanted, Sampler requested,
                           Crew& crew, const RunControl& control) {
  RunOutput output(archive, Overwrite::allow); // Locked before it is read.
  RunRecord record =
      std::filesystem::exists(archive) ? read_same_run(archive, wanted, requested) : wanted;
  output.carry_samples_of(record);
  const RunExtension extension{
      .realisations = wanted.scenario.realisations, .risk = wanted.risk, .labels = wanted.labels};
  return extend_run(archive, std::move(record), extension, output, crew, control);
}

RunRecord resume_archive(const std::string& archive, const RunExtension& extension, Crew& crew,
                         const RunControl& control) {
  RunOutput output(archive, Overwrite::allow);
  RunRecord record = read_run(archive);
  output.carry_samples_of(record);
  if (extension.first > record.first) {
    throw InputError({archive},
                     fmt::format("--first can only fill in earlier realisations; write at most {}",
                                 record.first));
  }
  if (extension.first) {
    record.first = *extension.first;
  } else if (has_lost_first_shard(record, extension.realisations.value_or(0))) {
    if (control.note) {
      control.note(
          fmt::format("no shard held realisations 0 to {}, so those come first", record.first - 1));
    }
    record.first = 0;
  }
  return extend_run(archive, std::move(record), extension, output, crew, control);
}

ReplayedRun replay_run(const RunRecord& record, std::uint64_t number,
                       std::optional<std::uint64_t> seed) {
  const Segment& segment = segment_of(record, number, seed);
  const Plan plan(record.scenario, segment.sampler);
  return {segment, replay(record.scenario, plan, segment.seed, number)};
}

} // namespace fissura
