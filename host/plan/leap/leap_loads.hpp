#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "fissura/model/load_history.hpp"
#include "fissura/physics/tables.hpp"
#include "leap_ladder.hpp"

namespace fissura {

/// A load that has tables for leaps. Where it stands for several, candidates are drawn for the
/// least K that they can give a grain, and means are those of the middle.
struct TabledLoad {
  double factor = 1;              ///< On all the loads of a crack together, from this
  double highest_factor = factor; ///< up to this;
  /// or else one for each, anywhere between the two ends of this step.
  std::optional<ServiceStep> range{};
  int top_level = 0;
  int skipped_levels = 0; ///< As `LeapLoad` has it.
  /// For a part of a ramp: how many there are, and the least time that the whole ramp takes.
  int parts = 1;
  double ramp_duration = 0;

  /// A part of a ramp has one more than its levels.
  [[nodiscard]] int rows() const { return top_level - skipped_levels + (parts > 1 ? 2 : 1); }
  [[nodiscard]] FactorRange factors_for(const Crack& crack) const;
};

/// The loads that have tables, and which of them each of the kernels' steps uses.
struct LeapLoads {
  /// A ramp uses so many from `first` in turn.
  struct Use {
    std::int32_t first = 0, parts = 1;
  };

  std::vector<TabledLoad> loads;
  std::vector<Use> of_step; ///< Empty if they all have one load.

  [[nodiscard]] int top_level() const;
  [[nodiscard]] std::size_t rows() const;
};

/// For walkers that have one factor. A few factors have every level each. Many are gathered into
/// ranges, but for those of the steps in which most grains are crossed: the first two and the last.
LeapLoads choose_leap_loads(const Table<StepRecord>& steps, const LeapLadder& ladder);

/// For those that sum loads. A few mixes have every level each, ramps are cut into parts, and many
/// steps are gathered into ranges, again but for those three.
LeapLoads choose_leap_mixes(const LoadHistory& history, const CrackTables& shared,
                            const LeapLadder& ladder);

std::vector<LeapLoad> build_leap_loads(const LeapLoads& loads, std::int32_t blocks);

} // namespace fissura
