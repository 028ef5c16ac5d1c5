#include "leap_loads.hpp"

#include <algorithm>
#include <array>

#include "fissura/plan/plan_tables.hpp"
#include "fissura/plan/step_groups.hpp"

namespace fissura {
namespace {

// Chosen, not derived: more tables waste fewer candidates, but fill the cache.
constexpr std::size_t loads_with_levels = 8;
constexpr std::size_t most_loads = 32;
constexpr int levels_of_a_group = 4;
constexpr int halvings_of_many_mixes = 6;
constexpr std::int32_t parts_of_all_ramps = 256;
constexpr std::int32_t most_parts_of_a_ramp = 64;

/// The first steps, and the last.
std::array<std::size_t, 3> busiest_steps(std::size_t steps) { return {0, 1, steps - 1}; }

/// A load among many has only the levels that are of use in a step of the median duration.
TabledLoad levels_among_many(std::vector<double> durations, const LeapLadder& ladder) {
  const auto middle = durations.begin() + std::ssize(durations) / 2;
  std::ranges::nth_element(durations, middle);
  const int top_level = ladder.top_level_for(*middle);
  return {.top_level = top_level, .skipped_levels = std::max(top_level - levels_of_a_group, 0)};
}

/// Ranges that hold equal numbers of these factors, which are in order and all different.
std::vector<TabledLoad> ranges_of_factors(const std::vector<double>& factors, TabledLoad levels) {
  const std::size_t count = std::min(factors.size(), most_loads);
  std::vector<TabledLoad> ranges;
  for (std::size_t first = 0; ranges.size() < count;) {
    // No load at all must not stand for a light one.
    const std::size_t end = factors[first] == 0 ? 1 : (ranges.size() + 1) * factors.size() / count;
    levels.factor = factors[first];
    levels.highest_factor = factors[end - 1];
    ranges.push_back(levels);
    first = end;
  }
  return ranges;
}

/// Gives each stand-in the least time, stretched by the pace, that any of its steps lasts.
void take_shortest_durations(StepGroups& groups, std::span<const ServiceStep> steps) {
  for (ServiceStep& stand_in : groups.stand_ins) {
    stand_in.duration = infinity;
  }
  for (std::size_t step = 0; step < steps.size(); ++step) {
    double& least = groups.stand_ins[static_cast<std::size_t>(groups.of_step[step])].duration;
    least = std::min(least, steps[step].duration * steps[step].pace);
  }
}

/// Tables for steps that are all different, and how each uses them.
LeapLoads tables_for_each(std::span<const ServiceStep> steps, const LeapLadder& ladder,
                          const TabledLoad& among_many) {
  const auto ramps = static_cast<std::int32_t>(std::ranges::count_if(steps, &ServiceStep::ramps));
  const std::int32_t parts =
      std::min(parts_of_all_ramps / std::max(ramps, 1), most_parts_of_a_ramp);
  const bool are_few = steps.size() - static_cast<std::size_t>(ramps) <= loads_with_levels;
  LeapLoads tabled;
  for (const ServiceStep& step : steps) {
    const auto first = static_cast<std::int32_t>(tabled.loads.size());
    if (!step.ramps()) {
      tabled.of_step.push_back({first});
      tabled.loads.push_back(are_few ? TabledLoad{.top_level = ladder.top_level()} : among_many);
      tabled.loads.back().range = step;
      continue;
    }
    tabled.of_step.push_back({first, parts});
    for (std::int32_t part = 0; part < parts; ++part) {
      const double width = 1.0 / parts;
      tabled.loads.push_back({.range = part_of_step(step, part * width, (part + 1) * width),
                              .parts = parts,
                              .ramp_duration = step.duration});
    }
  }
  return tabled;
}

LeapLoads tables_for_ranges(std::span<const ServiceStep> ranges, const TabledLoad& among_many) {
  LeapLoads tabled;
  for (const ServiceStep& range : ranges) {
    tabled.of_step.push_back({static_cast<std::int32_t>(tabled.loads.size())});
    tabled.loads.push_back(among_many);
    tabled.loads.back().range = range;
  }
  return tabled;
}

/// Gives tables of their own to those of the kernels' busiest steps that have not got every level.
/// `load_of` gives a step's load, or nothing if it ramps.
template <class LoadOf>
void single_out_busiest(const Table<StepRecord>& steps, const LeapLadder& ladder, LeapLoads& tabled,
                        const LoadOf& load_of) {
  if (tabled.of_step.empty()) {
    return;
  }
  for (const std::size_t step : busiest_steps(tabled.of_step.size())) {
    const auto shared = static_cast<std::size_t>(tabled.of_step[step].first);
    const auto index = static_cast<std::int32_t>(step);
    std::optional<TabledLoad> own = load_of(index);
    if (own && tabled.loads[shared].rows() <= ladder.top_level()) {
      own->top_level = ladder.top_level_for(steps[index].duration);
      tabled.of_step[step] = {static_cast<std::int32_t>(tabled.loads.size())};
      tabled.loads.push_back(*own);
    }
  }
}

std::vector<double> durations_of(const Table<StepRecord>& steps) {
  std::vector<double> durations;
  durations.reserve(static_cast<std::size_t>(steps.size));
  for (std::int32_t step = 0; step < steps.size; ++step) {
    durations.push_back(steps[step].duration);
  }
  return durations;
}

} // namespace

FactorRange TabledLoad::factors_for(const Crack& crack) const {
  FactorRange factors;
  factors.include(range ? factors_on(crack, *range) : StepFactors{{factor}, {highest_factor}});
  return factors;
}

int LeapLoads::top_level() const {
  return std::ranges::max(loads, {}, &TabledLoad::top_level).top_level;
}

std::size_t LeapLoads::rows() const {
  std::size_t count = 0;
  for (const TabledLoad& load : loads) {
    count += static_cast<std::size_t>(load.rows());
  }
  return count;
}

LeapLoads choose_leap_loads(const Table<StepRecord>& steps, const LeapLadder& ladder) {
  std::vector<double> all;
  all.reserve(static_cast<std::size_t>(steps.size));
  for (std::int32_t step = 0; step < steps.size; ++step) {
    all.push_back(steps[step].factor);
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());

  const TabledLoad levels = all.size() <= loads_with_levels
                                ? TabledLoad{.top_level = ladder.top_level()}
                                : levels_among_many(durations_of(steps), ladder);
  LeapLoads tabled{ranges_of_factors(all, levels), {}};
  for (std::int32_t step = 0; step < steps.size && all.size() > 1; ++step) {
    const auto above =
        std::ranges::upper_bound(tabled.loads, double{steps[step].factor}, {}, &TabledLoad::factor);
    tabled.of_step.push_back({static_cast<std::int32_t>(above - tabled.loads.begin()) - 1});
  }
  single_out_busiest(steps, ladder, tabled,
                     [&](std::int32_t step) { return TabledLoad{.factor = steps[step].factor}; });
  return tabled;
}

LeapLoads choose_leap_mixes(const LoadHistory& history, const CrackTables& shared,
                            const LeapLadder& ladder) {
  const std::optional<StepGroups> few = distinct_steps(history.steps(), most_loads);
  StepGroups groups = few ? *few : group_steps(history.steps(), halvings_of_many_mixes);
  take_shortest_durations(groups, history.steps());
  const TabledLoad among_many = levels_among_many(durations_of(shared.steps), ladder);
  const LeapLoads by_group = few ? tables_for_each(groups.stand_ins, ladder, among_many)
                                 : tables_for_ranges(groups.stand_ins, among_many);
  LeapLoads tabled{by_group.loads, {}};
  for (std::int32_t step = 0; step < shared.steps.size && tabled.loads.size() > 1; ++step) {
    const auto group = static_cast<std::size_t>(groups.of_step[own_step(shared, step)]);
    tabled.of_step.push_back(by_group.of_step[group]);
  }
  single_out_busiest(shared.steps, ladder, tabled, [&](std::int32_t step) {
    const ServiceStep& own = history.steps()[own_step(shared, step)];
    return own.ramps() ? std::optional<TabledLoad>() : TabledLoad{.range = own};
  });
  return tabled;
}

std::vector<LeapLoad> build_leap_loads(const LeapLoads& loads, std::int32_t blocks) {
  std::vector<std::int32_t> first_blocks{0};
  for (const TabledLoad& load : loads.loads) {
    first_blocks.push_back(first_blocks.back() + load.rows() * blocks);
  }
  std::vector<LeapLoad> records;
  records.reserve(loads.of_step.size());
  for (const LeapLoads::Use& use : loads.of_step) {
    const auto first = static_cast<std::size_t>(use.first);
    const TabledLoad& load = loads.loads[first];
    records.push_back({first_blocks[first], load.top_level - load.skipped_levels, use.parts,
                       load.skipped_levels});
  }
  return records;
}

} // namespace fissura
