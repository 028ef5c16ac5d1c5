#include "leap_tables.hpp"

#include <algorithm>
#include <cmath>

#include "block_survey.hpp"
#include "fissura/base/progress.hpp"
#include "ramp_level.hpp"
#include "sampled_grains.hpp"
#include "scout_tables.hpp"

namespace fissura {
namespace {

/// The most that treating a block's grains as alike may add to the error of a probability.
constexpr double block_bias = 3e-7;

/// The most by which the means of a group of steps may put the clock out, as a share of the scale.
constexpr double group_clock_error = 1e-4;
/// A block that is uneven may fall back on so many levels below the lowest of such a group.
constexpr int spare_levels = 2;

/// The variance passed over is at most τ times the mean passed over, and is held to a small share
/// of the clock's spread. That mean must also be too short to pass the next mark, even when the
/// ladder is shifted to double τ.
double choose_share(const std::vector<SurveyedLoad>& surveyed, const LeapLadder& ladder,
                    const LeapLoads& loads) {
  double largest = 1;
  for (std::size_t index = 0; index < surveyed.size(); ++index) {
    const TabledLoad& load = loads.loads[index];
    for (int level = load.skipped_levels + 1; level <= load.top_level; ++level) {
      largest = std::max(largest, surveyed[index].total_mean(level));
    }
  }
  return std::min(ladder.share() / std::sqrt(largest), 0.25 / largest);
}

/// Steps that share their tables get the means of the middle of their range. This is the highest
/// level, up to `level`, at which those are good enough for the scales that lead to `level`.
int level_for_group(const SampledGrains& grains, const LeapLadder& ladder, int level,
                    double share) {
  const double least_scale = ladder.tau(level) / (2 * share);
  while (level > 0 &&
         grains.mean_error(level) * ladder.tau(level) > group_clock_error * least_scale) {
    --level;
  }
  return level;
}

/// The lowest level, above 0, that a load may come to use. ε is not yet known, and is at most the
/// ladder's.
int lowest_level_of(const TabledLoad& load, const SampledGrains& grains, const LeapLadder& ladder) {
  const int first = load.skipped_levels + 1;
  if (first == 1) {
    return first;
  }
  return std::max(
      std::min(first - spare_levels, level_for_group(grains, ladder, first, ladder.share())), 1);
}

/// The grain that few cracks pass, under the highest of the loads, or else the number of grains.
std::size_t likely_reach(const Crack& crack, const Grains& grains, const LeapLadder& ladder,
                         const LeapLoads& loads) {
  constexpr double few = 1e-3;
  FactorRange factors;
  for (const TabledLoad& load : loads.loads) {
    const FactorRange own = load.factors_for(crack);
    factors.include(StepFactors{own.low, own.high});
  }
  double to_start = 1; // The chance that a crack starts further on,
  double moving = 0;   // and that it has started and not been arrested.
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    to_start -= grains.start_chance(grain);
    moving += grains.start_chance(grain);
    moving *= 1 - ladder.arrest_bound(ladder.place(factors.highest(grains.terms(grain))));
    if (to_start + moving < few) {
      return grain;
    }
  }
  return grains.count();
}

} // namespace

std::int32_t leap_blocks_per_level(const Scenario& scenario, const LeapLoads& loads) {
  constexpr std::size_t all_blocks = 1 << 19;
  const std::size_t rows = scenario.cracks.size() * loads.rows();
  // Smaller blocks are more even and waste fewer candidates, but their tables fill the cache.
  const bool has_long_crack = std::ranges::any_of(scenario.cracks, [&](const Crack& crack) {
    return grain_count(crack, scenario.material.grain_size) > 4096;
  });
  return static_cast<std::int32_t>(
      std::clamp<std::size_t>(all_blocks / rows, 4, has_long_crack ? 512 : 256));
}

LeapTables build_leap_tables(const Scenario& scenario, const Crack& crack, const LeapLadder& ladder,
                             const LeapLoads& loads, Walk walk) {
  const std::int32_t blocks = leap_blocks_per_level(scenario, loads);
  const Grains grains = cut_grains(crack, scenario.material.grain_size);
  const bool poisson = scenario.material.grain_lengths == GrainLengths::poisson;
  BlockSurvey survey(scenario, crack, grains, ladder, blocks);
  std::vector<SurveyedLoad> surveyed;
  std::vector<SampledGrains> sampled;
  std::vector<int> ramp_levels;
  for (const TabledLoad& load : loads.loads) {
    // Among Poisson grains both rows of the part of a ramp have level 0.
    ramp_levels.push_back(
        load.range && load.parts > 1 && !poisson
            ? ramp_level(grains, ladder,
                         {factors_on(crack, *load.range), load.ramp_duration, load.parts})
            : 0);
    sampled.emplace_back(grains, ladder, load.factors_for(crack));
    const int lowest = lowest_level_of(load, sampled.back(), ladder);
    surveyed.push_back(survey.survey(load, lowest, std::max(load.top_level, ramp_levels.back())));
  }
  const double share = choose_share(surveyed, ladder, loads) / (poisson ? 4 : 1);
  // The density of ln(clock) is at most that of a normal law with the least spread.
  const double tolerance = block_bias * ladder.clock_spread() / (0.4 * std::max(share, 1e-30));
  LeapTables tables{{loads.top_level() > 0 ? static_cast<float>(share) : 0, ladder.lowest_level(),
                     loads.top_level(), survey.shift(), blocks, ladder.fineness()},
                    {},
                    {}};
  const std::size_t last_likely =
      std::min(likely_reach(crack, grains, ladder, loads), grains.count() - 1);
  const auto append = [&](const std::vector<BlockAtLevel>& row) {
    check_in();
    append_leap_row(row, (last_likely >> survey.shift()) + 1, poisson, tables);
  };
  for (std::size_t index = 0; index < surveyed.size(); ++index) {
    const TabledLoad& load = loads.loads[index];
    append(surveyed[index].at(0, tolerance));
    for (int level = load.skipped_levels + 1; level <= load.top_level; ++level) {
      const int own = level_for_group(sampled[index], ladder, level, share);
      append(surveyed[index].at(own, tolerance));
    }
    if (load.parts > 1) {
      const int level = ramp_levels[index];
      const double allowed = ramp_clock_error * load.ramp_duration / ladder.tau(level);
      append(surveyed[index].at(level, allowed));
    }
  }
  if (walk == Walk::leap) {
    add_scout(grains, loads.loads[0].factor, ladder, tables);
    for (int level = 0; level <= tables.layout.scout_level && tables.layout.scout_level > 0;
         ++level) {
      append(behind_scout(surveyed[0].at(level, tolerance), tables.scout_tails));
    }
  }
  return tables;
}

} // namespace fissura
