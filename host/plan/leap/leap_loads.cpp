#include "leap_loads.hpp"

#include <algorithm>

#include "fissura/plan/plan_tables.hpp"
#include "fissura/plan/step_groups.hpp"

namespace fissura {
namespace {

// Chosen, not derived: more tables waste fewer candidates, but fill the cache.
constexpr std::size_t loads_with_levels = 8;
constexpr std::size_t most_loads = 32;
constexpr int halvings_of_many_mixes = 6;
constexpr std::int32_t parts_of_all_ramps = 256;
constexpr std::int32_t most_parts_of_a_ramp = 64;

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
LeapLoads tables_for_each(std::span<const ServiceStep> steps, const LeapLadder& ladder) {
  const auto ramps = static_cast<std::int32_t>(std::ranges::count_if(steps, &ServiceStep::ramps));
  const std::int32_t parts =
      std::min(parts_of_all_ramps / std::max(ramps, 1), most_parts_of_a_ramp);
  const bool has_levels = steps.size() - static_cast<std::size_t>(ramps) <= loads_with_levels;
  LeapLoads tabled;
  for (const ServiceStep& step : steps) {
    const auto first = static_cast<std::int32_t>(tabled.loads.size());
    if (!step.ramps()) {
      tabled.of_step.push_back({first});
      tabled.loads.push_back({1, step, has_levels ? ladder.top_level() : 0});
      continue;
    }
    tabled.of_step.push_back({first, parts});
    for (std::int32_t part = 0; part < parts; ++part) {
      const double width = 1.0 / parts;
      tabled.loads.push_back(
          {1, part_of_step(step, part * width, (part + 1) * width), 0, parts, step.duration});
    }
  }
  return tabled;
}

LeapLoads tables_for_ranges(std::span<const ServiceStep> ranges) {
  LeapLoads tabled;
  for (const ServiceStep& range : ranges) {
    tabled.of_step.push_back({static_cast<std::int32_t>(tabled.loads.size())});
    tabled.loads.push_back({1, range});
  }
  return tabled;
}

} // namespace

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

  LeapLoads tabled;
  const int top_level = all.size() <= loads_with_levels ? ladder.top_level() : 0;
  const std::size_t count = std::min(all.size(), most_loads);
  for (std::size_t index = 0; index < count; ++index) {
    tabled.loads.push_back({all[index * all.size() / count], {}, top_level});
  }
  if (all.size() > most_loads && all[0] == 0) { // No load at all must not stand for a light one.
    tabled.loads[1].factor = all[1];
  }
  for (std::int32_t step = 0; step < steps.size && count > 1; ++step) {
    const auto above =
        std::ranges::upper_bound(tabled.loads, double{steps[step].factor}, {}, &TabledLoad::factor);
    tabled.of_step.push_back({static_cast<std::int32_t>(above - tabled.loads.begin()) - 1});
  }
  return tabled;
}

LeapLoads choose_leap_mixes(const LoadHistory& history, const CrackTables& shared,
                            const LeapLadder& ladder) {
  const std::optional<StepGroups> few = distinct_steps(history.steps(), most_loads);
  StepGroups groups = few ? *few : group_steps(history.steps(), halvings_of_many_mixes);
  take_shortest_durations(groups, history.steps());
  const LeapLoads by_group =
      few ? tables_for_each(groups.stand_ins, ladder) : tables_for_ranges(groups.stand_ins);
  LeapLoads tabled{by_group.loads, {}};
  for (std::int32_t step = 0; step < shared.steps.size && tabled.loads.size() > 1; ++step) {
    const auto group = static_cast<std::size_t>(groups.of_step[own_step(shared, step)]);
    tabled.of_step.push_back(by_group.of_step[group]);
  }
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
    records.push_back({first_blocks[first], loads.loads[first].top_level, use.parts, 0});
  }
  return records;
}

} // namespace fissura
