#pragma once

#include <cstddef>
#include <vector>

#include "fissura/model/loaded_crack.hpp"
#include "leap_ladder.hpp"
#include "leap_loads.hpp"
#include "leap_row.hpp"

namespace fissura {

/// The blocks of one crack under one load, at each level that it has.
class SurveyedLoad {
public:
  /// The mean time of passing over the whole crack, in units of τ.
  [[nodiscard]] double total_mean(int level) const;
  /// The kernels spread a block's mean evenly over its grains. Where that would be out by more than
  /// `tolerance` times τ, the block takes the τ of a lower level.
  [[nodiscard]] std::vector<BlockAtLevel> at(int level, double tolerance) const;

private:
  friend class BlockSurvey;

  /// Both are in units of τ.
  struct Mean {
    double total = 0;
    double unevenness = 0;
  };
  struct Block {
    std::size_t first = 0, end = 0;
    double weakest = 0;      ///< The place of the least K that a grain of it can feel.
    std::vector<Mean> means; ///< From `lowest_level_` up.
  };

  SurveyedLoad(const LeapLadder& ladder, std::size_t reach, int lowest_level)
      : ladder_(&ladder), reach_(reach), lowest_level_(lowest_level) {}

  const LeapLadder* ladder_;
  std::size_t reach_;
  int lowest_level_;
  std::vector<Block> blocks_;
};

/// Cuts a crack's grains into blocks, and describes those under any load.
class BlockSurvey {
public:
  BlockSurvey(const Scenario& scenario, const Crack& crack, const Grains& grains,
              const LeapLadder& ladder, std::int32_t blocks);

  [[nodiscard]] std::int32_t shift() const { return shift_; }
  /// At level 0, and at those from `lowest_level`, which is 1 or more, to `top_level`.
  SurveyedLoad survey(const TabledLoad& load, int lowest_level, int top_level);

private:
  void find_weakest(const FactorRange& range);
  void find_places(const PerLoad& factors);
  [[nodiscard]] double least_k(const FactorRange& range, std::size_t first, std::size_t end) const;
  void add_covering_grains(const LoadedCrack& loaded, std::size_t grain);
  SurveyedLoad::Mean sum_means(int level, double load, std::size_t first, std::size_t end);
  [[nodiscard]] std::size_t size() const { return std::size_t{1} << shift_; }

  const Crack& crack_;
  const Grains& grains_;
  const LeapLadder& ladder_;
  bool poisson_;
  std::size_t count_;
  std::size_t reach_ = 0; ///< How many edges a Poisson grain can cover.
  std::int32_t shift_ = 0;
  std::vector<double> weakest_; ///< By block.
  std::vector<double> places_;  ///< For each grain, one for each of the weights.
  std::vector<double> weights_;
  std::vector<double> sums_;
};

} // namespace fissura
