#include "fissura/plan/run_record.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/errors.hpp"
#include "fissura/base/format.hpp"
#include "fissura/model/scenario_json.hpp"
#include "fissura/plan/spans/span_tree.hpp"
#include "plan_tables.hpp"
#include "record_checks.hpp"

namespace fissura {
namespace {

std::vector<Segment> own_segments(const RunRecord& record) {
  std::vector<Segment> own = record.segments;
  std::erase_if(own, [&](const Segment& segment) { return segment.seed != record.scenario.seed; });
  std::ranges::sort(own, {}, [](const Segment& segment) { return segment.range.first; });
  return own;
}

void refuse_overlap(const NamedRun& total, const NamedRun& more) {
  for (const Segment& one : total.record.segments) {
    for (const Segment& other : more.record.segments) {
      const std::uint64_t from = std::max(one.range.first, other.range.first);
      const std::uint64_t to = std::min(one.range.end(), other.range.end());
      if (one.seed == other.seed && from < to) {
        throw InputError(
            {more.name},
            fmt::format("its range overlaps {}: both hold realisations {} to {} of seed "
                        "{}; give each shard its own --first or --seed",
                        total.name, from, to - 1, one.seed));
      }
    }
  }
}

/// The first realisation from this one on that has no stored sample.
std::uint64_t stored_until(const RunRecord& record, std::uint64_t number) {
  std::uint64_t end = number;
  for (const std::shared_ptr<const StoredSamples>& samples : record.stored) {
    if (samples->seed == record.scenario.seed && samples->range.first <= number) {
      end = std::max(end, samples->range.end());
    }
  }
  return end;
}

/// Only as many as both kept are sure to be the first of the whole.
void merge_failures(RunRecord& sum, const RunRecord& added) {
  sum.keep_failures = std::min(sum.keep_failures, added.keep_failures);
  if (sum.keep_failures == 0) {
    sum.failures.clear();
    return;
  }
  for (std::size_t crack = 0; crack < added.failures.size(); ++crack) {
    sum.add_failures(crack, added.failures[crack]);
  }
}

} // namespace

bool can_redraw(const Scenario& scenario, const Segment& segment) {
  return segment.stream == stream_version ||
         (segment.stream == 1 && segment.sampler != Sampler::leap &&
          !needs_spans(LoadHistory(scenario)));
}

RunRecord RunRecord::begin(Scenario scenario, Sampler wanted) {
  check_countable(scenario);
  RunRecord record;
  record.sampler = choose_sampler(scenario, LoadHistory(scenario), wanted);
  record.tally = empty_tally(scenario);
  record.scenario = std::move(scenario);
  return record;
}

std::uint64_t RunRecord::listed_realisations() const {
  std::uint64_t listed = 0;
  for (const Segment& segment : segments) {
    listed += segment.range.count;
  }
  return listed;
}

double RunRecord::sampling_seconds() const {
  double seconds = 0;
  for (const Segment& segment : segments) {
    seconds += segment.seconds;
  }
  return seconds;
}

std::string RunRecord::devices() const {
  std::vector<std::string> names;
  for (const Segment& segment : segments) {
    if (std::ranges::find(names, segment.device) == names.end()) {
      names.push_back(segment.device);
    }
  }
  return join(names, "; ");
}

std::vector<Range> RunRecord::missing() const {
  std::vector<Range> gaps;
  std::uint64_t wanted = is_finished() ? 0 : scenario.realisations - tally.realisations;
  std::uint64_t next = first;
  for (const Segment& segment : own_segments(*this)) {
    const Range held = segment.range;
    if (held.first > next && wanted > 0) {
      gaps.push_back({next, std::min(wanted, held.first - next)});
      wanted -= gaps.back().count;
    }
    next = std::max(next, held.end());
  }
  if (wanted > 0) {
    if (wanted > limits::realisations - std::min(next, limits::realisations)) {
      throw InputError("realisation numbers would pass the limit of 2^63; lower -n or --first");
    }
    gaps.push_back({next, wanted});
  }
  return gaps;
}

std::uint64_t RunRecord::kept() const {
  std::uint64_t next = first;
  for (const Segment& segment : own_segments(*this)) {
    if (segment.range.first == next && segment.sampler == sampler && next - first < keep) {
      next = can_redraw(scenario, segment)
                 ? segment.range.end()
                 : std::min(segment.range.end(), stored_until(*this, next));
    }
  }
  return std::min(keep, next - first);
}

void RunRecord::add_failures(std::size_t crack, const std::vector<KeptFailure>& more) {
  failures.resize(scenario.cracks.size());
  std::vector<KeptFailure>& own = failures[crack];
  const auto added = own.insert(own.end(), more.begin(), more.end());
  // Batches come back nearly in order, so only the end of a long list is touched.
  const auto disturbed = more.empty() ? added : std::upper_bound(own.begin(), added, more[0]);
  std::inplace_merge(disturbed, added, own.end());
  own.resize(std::min<std::size_t>(own.size(), keep_failures));
}

void merge_into(NamedRun& total, const NamedRun& more) {
  RunRecord& sum = total.record;
  const RunRecord& added = more.record;
  if (sum.scenario.tallies_slowest != added.scenario.tallies_slowest) {
    throw InputError({more.name}, fmt::format("just one of it and {} was run with --slowest; merge "
                                              "runs that all have it, or none",
                                              total.name));
  }
  if (const auto difference = first_difference(sum.scenario, added.scenario)) {
    throw InputError({more.name}, fmt::format("its scenario is not that of {}: {} (SI units); only "
                                              "runs of one scenario can be merged",
                                              total.name, *difference));
  }
  check_tally(sum.scenario, sum.tally);
  check_tally(added.scenario, added.tally);
  refuse_overlap(total, more);
  if (added.scenario.realisations > limits::realisations - sum.scenario.realisations) {
    throw InputError({more.name}, "the total would pass the limit of 2^63 realisations");
  }
  // The lowest seed and number lead, so the order of merging does not matter.
  if (std::pair(added.scenario.seed, added.first) < std::pair(sum.scenario.seed, sum.first)) {
    sum.scenario.seed = added.scenario.seed;
    sum.first = added.first;
    sum.sampler = added.sampler;
  }
  sum.scenario.realisations += added.scenario.realisations;
  sum.keep = std::max(sum.keep, added.keep);
  if (added.risk) {
    sum.risk = std::min(sum.risk.value_or(1), *added.risk);
  }
  sum.merged = true;
  sum.verdict.reset();
  merge_failures(sum, added);
  sum.labels.add(added.labels);
  sum.stored.insert(sum.stored.end(), added.stored.begin(), added.stored.end());
  sum.tally.add(added.tally);
  sum.segments.insert(sum.segments.end(), added.segments.begin(), added.segments.end());
  std::ranges::sort(sum.segments, {}, [](const Segment& segment) {
    return std::pair(segment.seed, segment.range.first);
  });
  total.name += ", " + more.name;
}

} // namespace fissura
