#include "merging.hpp"

#include <fmt/core.h>

#include "fissura/archive/archive.hpp"
#include "fissura/base/errors.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/base/whole_file.hpp"

namespace fissura {

MergedRun merge_archives(const std::vector<std::string>& archives, const std::string& output) {
  if (archives.empty()) {
    throw InputError("there is nothing to merge; name at least one archive");
  }
  for (const std::string& archive : archives) {
    if (is_campaign_archive(archive)) {
      throw InputError({archive},
                       "campaigns cannot be merged; give one more realisations with "
                       "`fissura resume`, or more points with `fissura campaign --continue`");
    }
  }
  Task task("merging", archives.size());
  NamedRun total{archives[0], read_run(archives[0])};
  std::uint64_t samples_held = total.record.kept();
  std::uint64_t most_failures = total.record.keep_failures;
  for (std::size_t index = 1; index < archives.size(); ++index) {
    task.advance();
    const NamedRun part{archives[index], read_run(archives[index])};
    samples_held += part.record.kept();
    most_failures = std::max(most_failures, part.record.keep_failures);
    merge_into(total, part);
  }
  MergedRun merged{std::move(total.record)};
  merged.record.merged = true;
  if (merged.record.kept() < samples_held) {
    // A running total may replace a part of itself only while that loses nothing.
    check_not_input(output, {archives.begin(), archives.end()});
    merged.remarks.push_back(fmt::format(
        "the merged archive keeps {} of the {} raw samples, since they run from the first "
        "realisation up to --keep, a gap or another seed; the rest are only in the parts",
        format_count(merged.record.kept()), format_count(samples_held)));
  }
  if (merged.record.keep_failures < most_failures) {
    check_not_input(output, {archives.begin(), archives.end()});
    merged.remarks.push_back(fmt::format(
        "the merged archive has --keep-failures {}, the least of its parts; the rest of the kept "
        "failures are only in the parts",
        merged.record.keep_failures));
  }
  if (merged.record.first > 0) {
    merged.remarks.push_back(fmt::format("no part holds realisations 0 to {}; if a shard was lost, "
                                         "fill them in with: fissura resume {} -n TOTAL",
                                         merged.record.first - 1, shell_word(output)));
  }
  return merged;
}

} // namespace fissura
