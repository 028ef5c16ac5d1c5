#include "joining.hpp"

#include <fmt/core.h>

#include "fissura/archive/archive.hpp"
#include "fissura/base/errors.hpp"
#include "fissura/base/format.hpp"
#include "fissura/model/scenario_json.hpp"

namespace fissura {

void set_total(RunRecord& record, std::uint64_t total, const std::string& archive) {
  if (total < record.tally.realisations) {
    throw InputError({archive},
                     "it already holds " + format_count(record.tally.realisations) +
                         " realisations, and -n is the total; ask for at least that many");
  }
  record.scenario.realisations = total;
}

bool has_lost_first_shard(const RunRecord& record, std::uint64_t total) {
  return record.merged && record.first > 0 && total > record.scenario.realisations;
}

RunRecord read_same_run(const std::string& archive, RunRecord wanted, bool any_sampler) {
  RunRecord held = read_run(archive);
  wanted.sampler = any_sampler ? held.sampler : wanted.sampler;
  std::optional<std::string> difference = first_difference(held.scenario, wanted.scenario);
  if (!difference && (held.scenario.seed != wanted.scenario.seed || held.first != wanted.first ||
                      held.keep != wanted.keep || held.sampler != wanted.sampler)) {
    difference = fmt::format("it has --seed {} --first {} --keep {} --sampler {}",
                             held.scenario.seed, held.first, held.keep, name_of(held.sampler));
  }
  if (difference) {
    throw InputError({archive},
                     "this is of another run, so it cannot be continued: " + *difference +
                         "; choose another archive with -o, or remove this one");
  }
  return held;
}

MergedRun merge_archives(const std::vector<std::string>& archives, const std::string& output) {
  if (archives.empty()) {
    throw InputError("there is nothing to merge; name at least one archive");
  }
  NamedRun total{archives[0], read_run(archives[0])};
  std::uint64_t samples_held = total.record.kept();
  for (std::size_t index = 1; index < archives.size(); ++index) {
    const NamedRun part{archives[index], read_run(archives[index])};
    samples_held += part.record.kept();
    merge_into(total, part);
  }
  MergedRun merged{std::move(total.record)};
  merged.record.merged = true;
  if (merged.record.kept() < samples_held) {
    merged.remarks.push_back(fmt::format(
        "the merged archive keeps {} of the {} raw samples, since they run from the first "
        "realisation up to --keep, a gap or another seed; the rest are only in the parts",
        format_count(merged.record.kept()), format_count(samples_held)));
  }
  if (merged.record.first > 0) {
    merged.remarks.push_back(fmt::format("no part holds realisations 0 to {}; if a shard was lost, "
                                         "fill them in with: fissura resume {} -n TOTAL",
                                         merged.record.first - 1, shell_word(output)));
  }
  return merged;
}

} // namespace fissura
