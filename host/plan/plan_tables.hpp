#pragma once

#include <vector>

#include "fissura/plan/plan.hpp"

namespace fissura {

/// Longer than any sum of crossing times, and finite so that differences are too.
inline constexpr float for_ever = 1e38F;

struct QuantileTable {
  std::vector<QuantileSegment> segments;
  std::vector<QuantilePiece> pieces;
};

/// Before float rounding, an entry is within 1.5e-7 of the toughness at a tail probability within
/// 2.5e-7 of the one asked for, both relative.
QuantileTable build_quantile_table(const ToughnessLaw& law, double unit);

struct GrainTables {
  std::vector<GrainRecord> records;
  std::vector<GrainThresholds> thresholds;
  std::vector<std::int32_t> slow_words;
  std::vector<Fixed128> hazards;
};

GrainTables build_grain_tables(const Scenario& scenario, const Grains& grains,
                               const ToughnessLaw& law, Walk walk, double unit);

/// Also fills in the 32-bit hazards of the records, and their scale in `tables`.
std::vector<GuideCell> build_guide(GrainTables& grains, CrackTables& tables);

std::vector<PathPiece> build_path(const Crack& crack, double grain_size, double unit);

std::vector<StepRecord> build_steps(const Scenario& scenario);
/// Finds the cycles from the steps themselves, so it does not matter how a history was written.
std::vector<CycleRecord> build_cycles(const std::vector<ServiceStep>& steps);
std::vector<Observation> build_observations(const Scenario& scenario);

/// K in the kernels' unit, held far enough inside float's range for products and quotients.
float kernel_k(double k, double unit);

} // namespace fissura
