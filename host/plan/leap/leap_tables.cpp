#include "leap_tables.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "fissura/base/progress.hpp"
#include "fissura/model/loaded_crack.hpp"
#include "leap_row.hpp"
#include "ramp_level.hpp"

namespace fissura {
namespace {

/// The most that treating a block's grains as alike may add to the error of a probability.
constexpr double block_bias = 3e-7;

/// Describes the blocks of one crack at any level and load.
class BlockSurvey {
public:
  BlockSurvey(const Scenario& scenario, const Crack& crack, const LeapLadder& ladder,
              std::int32_t blocks)
      : crack_(crack), grains_(cut_grains(crack, scenario.material.grain_size)), ladder_(ladder),
        poisson_(scenario.material.grain_lengths == GrainLengths::poisson), count_(grains_.count()),
        last_length_(grains_.last_size / grains_.size) {
    while ((count_ >> shift_) >= static_cast<std::size_t>(blocks)) {
      ++shift_;
    }
    // Of all a crack's Poisson grains, one is this long with a chance of 1e-7.
    reach_ = poisson_ ? static_cast<std::size_t>(17 + std::log(count_)) : 0;
  }

  /// Finds the K of the grains under a load. One that has a single factor only shifts those of the
  /// last such.
  void take(const TabledLoad& load) {
    factor_ = load.factor;
    if (!load.range && !weakest_.empty()) {
      return;
    }
    FactorRange range;
    range.include(load.range ? factors_on(crack_, *load.range) : StepFactors{{1}, {1}});
    weakest_.clear();
    for (std::size_t first = 0; first < count_; first += size()) {
      check_in();
      weakest_.push_back(
          ladder_.place(least_k(range, first, std::min(first + size() + reach_, count_))));
    }
    places_.clear();
    weights_.assign(poisson_ ? 0 : 1, 1);
    const bool has_means = load.top_level > 0 || (load.parts > 1 && !poisson_);
    const PerLoad middle = StepFactors{range.low, range.high}.at(0.5);
    for (std::size_t grain = 0; grain < count_ && has_means; ++grain) {
      if (poisson_) {
        add_covering_grains(LoadedCrack(crack_, middle), grain);
      } else {
        places_.push_back(ladder_.place(grains_.k_under_each(grain, middle)));
      }
    }
  }

  /// The second row of the part of a ramp that was taken. Among Poisson grains it has level 0 too.
  std::vector<BlockAtLevel> on_ramp(const TabledLoad& load, const ServiceStep& part) {
    const int level = poisson_
                          ? 0
                          : ramp_level(grains_, ladder_,
                                       {factors_on(crack_, part), load.ramp_duration, load.parts});
    return at(level, ramp_clock_error * load.ramp_duration / ladder_.tau(level));
  }

  [[nodiscard]] std::int32_t shift() const { return shift_; }

  /// The mean time of passing over the whole crack, in units of τ.
  double total_mean(int level) {
    double total = 0;
    for (const BlockAtLevel& block : at(level, infinity)) {
      total += block.mean;
    }
    return total / ladder_.tau(level);
  }

  /// The kernels spread a block's mean evenly over its grains. Where that would be out by more than
  /// `tolerance` times τ, the block takes the τ of a lower level.
  std::vector<BlockAtLevel> at(int level, double tolerance) {
    const double load = ladder_.places_for(factor_);
    std::vector<BlockAtLevel> blocks;
    std::size_t passed_until = 0;
    for (std::size_t first = 0; first < count_; first += size()) {
      check_in();
      const std::size_t end = std::min(first + size(), count_);
      BlockAtLevel block{static_cast<std::int32_t>(first), static_cast<std::int32_t>(end - first)};
      for (int own = level; own >= 0; --own) {
        block.tail = ladder_.tail_bound(own, weakest_[blocks.size()] + load);
        // A Poisson grain that is passed over may reach into a certain block.
        if (own == 0 || (block.tail > certain_tail && first >= passed_until)) {
          break;
        }
        const MeanOfBlock mean = sum_means(own, load, first, end);
        if (mean.unevenness * ladder_.tau(own) <= tolerance * ladder_.tau(level)) {
          block.mean = mean.total * ladder_.tau(own);
          block.ratio = ladder_.ratio(own);
          break;
        }
      }
      passed_until = block.tail <= certain_tail ? end + reach_ : passed_until;
      blocks.push_back(block);
    }
    return blocks;
  }

private:
  [[nodiscard]] std::size_t size() const { return std::size_t{1} << shift_; }

  /// That a grain between two edges can feel. A Poisson grain may feel its loads at any point.
  [[nodiscard]] double least_k(const FactorRange& range, std::size_t first, std::size_t end) const {
    double least = infinity;
    if (poisson_) {
      for (const PerLoad& corner : range.corners()) {
        least = std::min(
            least, LoadedCrack(crack_, corner).smallest(grains_.edges[first], grains_.edges[end]));
      }
      return least;
    }
    for (std::size_t grain = first; grain < end; ++grain) {
      least = std::min(least, range.lowest(grains_.terms(grain)));
    }
    return least;
  }

  /// The Poisson grain that covers a point reaches an exponential length each way, which the
  /// two-point Gauss-Laguerre rule averages over.
  void add_covering_grains(const LoadedCrack& loaded, std::size_t grain) {
    constexpr std::array lengths{0.5857864376, 3.4142135624};
    constexpr std::array chances{0.8535533906, 0.1464466094};
    const double middle = (grains_.edges[grain] + grains_.edges[grain + 1]) / 2;
    for (std::size_t point = 0; point < 4; ++point) {
      const double from = std::max(crack_.start, middle - lengths[point / 2] * grains_.size);
      const double to = std::min(crack_.end, middle + lengths[point % 2] * grains_.size);
      places_.push_back(ladder_.place(loaded.felt_in(from, to)));
      if (grain == 0) {
        weights_.push_back(chances[point / 2] * chances[point % 2]);
      }
    }
  }

  /// Both are in units of τ.
  struct MeanOfBlock {
    double total;
    double unevenness;
  };

  MeanOfBlock sum_means(int level, double load, std::size_t first, std::size_t end) {
    sums_.clear();
    double sum = 0;
    for (std::size_t grain = first; grain < end; ++grain) {
      double mean = 0;
      for (std::size_t point = 0; point < weights_.size(); ++point) {
        mean +=
            weights_[point] * ladder_.mean(level, places_[grain * weights_.size() + point] + load);
      }
      sum += grain + 1 == count_ ? mean * last_length_ : mean;
      sums_.push_back(sum);
    }
    double even = 0;
    double unevenness = 0;
    for (const double partial : sums_) {
      even += sum / static_cast<double>(sums_.size());
      unevenness = std::max(unevenness, std::abs(partial - even));
    }
    return {sum, unevenness};
  }

  const Crack& crack_;
  Grains grains_;
  const LeapLadder& ladder_;
  bool poisson_;
  std::size_t count_;
  double last_length_;
  std::size_t reach_ = 0;
  std::int32_t shift_ = 0;
  double factor_ = 1;
  std::vector<double> weakest_; ///< The place of the least K that a grain of each block can feel.
  std::vector<double> places_;  ///< For each grain, one for each of the weights.
  std::vector<double> weights_;
  std::vector<double> sums_;
};

/// The variance passed over is at most τ times the mean passed over, and is held to a small share
/// of the clock's spread. That mean must also be too short to pass the next mark, even when the
/// ladder is shifted to double τ.
double choose_share(BlockSurvey& survey, const LeapLadder& ladder, const LeapLoads& loads) {
  double largest = 1;
  for (const TabledLoad& load : loads.loads) {
    if (load.top_level > 0) {
      survey.take(load);
    }
    for (int level = 1; level <= load.top_level; ++level) {
      largest = std::max(largest, survey.total_mean(level));
    }
  }
  return std::min(ladder.share() / std::sqrt(largest), 0.25 / largest);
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
                             const LeapLoads& loads) {
  const std::int32_t blocks = leap_blocks_per_level(scenario, loads);
  BlockSurvey survey(scenario, crack, ladder, blocks);
  const bool poisson = scenario.material.grain_lengths == GrainLengths::poisson;
  const double share = choose_share(survey, ladder, loads) / (poisson ? 4 : 1);
  // The density of ln(clock) is at most that of a normal law with the least spread.
  const double tolerance = block_bias * ladder.clock_spread() / (0.4 * std::max(share, 1e-30));
  LeapTables tables{{loads.top_level() > 0 ? static_cast<float>(share) : 0, ladder.lowest_level(),
                     loads.top_level(), survey.shift(), blocks},
                    {},
                    {}};
  for (const TabledLoad& load : loads.loads) {
    survey.take(load);
    for (int level = 0; level <= load.top_level; ++level) {
      append_leap_row(survey.at(level, tolerance), poisson, tables);
    }
    if (load.range && load.parts > 1) {
      append_leap_row(survey.on_ramp(load, *load.range), poisson, tables);
    }
  }
  return tables;
}

} // namespace fissura
