#pragma once

#include <span>
#include <vector>

#include "fissura/model/load_history.hpp"
#include "fissura/plan/plan.hpp"

namespace fissura {

/// Longer than any sum of crossing times, and finite so that differences are too.
inline constexpr float for_ever = 1e38F;

/// Whether the load never changes and the grains have one length.
bool is_steady(const Scenario& scenario, const LoadHistory& history);

/// Whether it needs the walkers that give each load its own factor.
bool sums_loads(const Scenario& scenario, const LoadHistory& history);

Sampler choose_sampler(const Scenario& scenario, const LoadHistory& history, Sampler wanted);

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

GrainTables build_grain_tables(const Growth& growth, const LoadHistory& history, const Crack& crack,
                               const Grains& grains, const ToughnessLaw& law, Walk walk,
                               double unit);

/// Also fills in the 32-bit hazards of the records, and their scale in `tables`.
std::vector<GuideCell> build_guide(GrainTables& grains, CrackTables& tables);

/// One for records that fit in it, and otherwise none.
std::vector<GrainColumns> build_grain_columns(const std::vector<GrainRecord>& records);

struct PathTables {
  std::vector<PathPiece> pieces;
  std::vector<LoadValues> terms;
};

PathTables build_path(const Crack& crack, double grain_size, double unit);

/// Also fills in its scale in `tables`, which has the path.
std::vector<PathGuide> build_path_guide(CrackTables& tables);

/// For starts with chances in proportion to these, by edge.
std::vector<StartRecord> build_starts(std::span<const double> weights);

std::vector<LoadValues> build_grain_terms(const Grains& grains, double unit);

struct FactorTables {
  std::vector<FactorPair> steps, later;
};

/// `shared` has the kernels' steps.
FactorTables build_factor_tables(const Crack& crack, const LoadHistory& history,
                                 const CrackTables& shared);

std::vector<FactorPair> build_span_factors(const std::vector<FactorRange>& ranges);

struct RampTables {
  RampLayout layout;
  std::vector<QuantileSegment> integrals, ratios;
};

RampTables build_ramp_tables(const Growth& growth);

struct ServiceTables {
  std::vector<StepRecord> steps;
  std::vector<StepTiming> timings;
  std::vector<LoopRecord> loops;
  std::vector<CycleRecord> cycles;
  std::vector<Observation> observations;
};

ServiceTables build_service_tables(const LoadHistory& history, const std::vector<double>& times);

/// The scenario's step for which one of the kernels' stands.
inline std::size_t own_step(const CrackTables& tables, std::int32_t step) {
  return static_cast<std::size_t>(tables.timings.size > 0 ? tables.timings[step].own_step : step);
}

/// A margin: over `negligible_k` this is 1e27, and a float holds 3e38.
inline constexpr double largest_kernel_k = 1e12;

/// K in the kernels' unit, held far enough inside float's range for products and quotients.
float kernel_k(double k, double unit);

} // namespace fissura
