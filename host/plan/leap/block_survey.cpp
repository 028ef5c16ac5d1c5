#include "block_survey.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "fissura/base/progress.hpp"

namespace fissura {

double SurveyedLoad::total_mean(int level) const {
  double total = 0;
  for (const BlockAtLevel& block : at(level, infinity)) {
    total += block.mean;
  }
  return total / ladder_->tau(level);
}

std::vector<BlockAtLevel> SurveyedLoad::at(int level, double tolerance) const {
  std::vector<BlockAtLevel> found;
  std::size_t passed_until = 0;
  for (const Block& surveyed : blocks_) {
    BlockAtLevel block{static_cast<std::int32_t>(surveyed.first),
                       static_cast<std::int32_t>(surveyed.end - surveyed.first)};
    for (int own = level;; --own) {
      own = own < lowest_level_ ? 0 : own;
      block.tail = ladder_->tail_bound(own, surveyed.weakest);
      // A Poisson grain that is passed over may reach into a certain block.
      if (own == 0 || (block.tail > certain_tail && surveyed.first >= passed_until)) {
        break;
      }
      const Mean& mean = surveyed.means[static_cast<std::size_t>(own - lowest_level_)];
      if (mean.unevenness * ladder_->tau(own) <= tolerance * ladder_->tau(level)) {
        block.mean = mean.total * ladder_->tau(own);
        block.ratio = ladder_->ratio(own);
        break;
      }
    }
    passed_until = block.tail <= certain_tail ? surveyed.end + reach_ : passed_until;
    found.push_back(block);
  }
  return found;
}

BlockSurvey::BlockSurvey(const Scenario& scenario, const Crack& crack, const Grains& grains,
                         const LeapLadder& ladder, std::int32_t blocks)
    : crack_(crack), grains_(grains), ladder_(ladder),
      poisson_(scenario.material.grain_lengths == GrainLengths::poisson), count_(grains.count()) {
  while ((count_ >> shift_) >= static_cast<std::size_t>(blocks)) {
    ++shift_;
  }
  // Of all a crack's Poisson grains, one is this long with a chance of 1e-7.
  reach_ = poisson_ ? static_cast<std::size_t>(17 + std::log(count_)) : 0;
}

/// Loads that have a single factor share the places of their grains, and only shift them.
SurveyedLoad BlockSurvey::survey(const TabledLoad& load, int lowest_level, int top_level) {
  FactorRange range;
  range.include(load.range ? factors_on(crack_, *load.range) : StepFactors{{1}, {1}});
  if (load.range || weakest_.empty()) {
    find_weakest(range);
    places_.clear();
  }
  if (lowest_level <= top_level && places_.empty()) {
    find_places(StepFactors{range.low, range.high}.at(0.5));
  }
  const double least = ladder_.places_for(load.factor);
  const double middle = ladder_.places_for((load.factor + load.highest_factor) / 2);

  SurveyedLoad surveyed(ladder_, reach_, lowest_level);
  for (std::size_t first = 0; first < count_; first += size()) {
    check_in();
    SurveyedLoad::Block block{
        first, std::min(first + size(), count_), weakest_[first >> shift_] + least, {}};
    for (int level = lowest_level; level <= top_level; ++level) {
      const bool is_passed = poisson_ || ladder_.tail_bound(level, block.weakest) <= certain_tail;
      block.means.push_back(is_passed ? sum_means(level, middle, block.first, block.end)
                                      : SurveyedLoad::Mean());
    }
    surveyed.blocks_.push_back(std::move(block));
  }
  return surveyed;
}

void BlockSurvey::find_weakest(const FactorRange& range) {
  weakest_.clear();
  for (std::size_t first = 0; first < count_; first += size()) {
    check_in();
    weakest_.push_back(
        ladder_.place(least_k(range, first, std::min(first + size() + reach_, count_))));
  }
}

void BlockSurvey::find_places(const PerLoad& factors) {
  weights_.assign(poisson_ ? 0 : 1, 1);
  for (std::size_t grain = 0; grain < count_; ++grain) {
    if (poisson_) {
      add_covering_grains(LoadedCrack(crack_, factors), grain);
    } else {
      places_.push_back(ladder_.place(grains_.k_under_each(grain, factors)));
    }
  }
}

/// That a grain between two edges can feel. A Poisson grain may feel its loads at any point.
double BlockSurvey::least_k(const FactorRange& range, std::size_t first, std::size_t end) const {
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
void BlockSurvey::add_covering_grains(const LoadedCrack& loaded, std::size_t grain) {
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

SurveyedLoad::Mean BlockSurvey::sum_means(int level, double load, std::size_t first,
                                          std::size_t end) {
  sums_.clear();
  double sum = 0;
  for (std::size_t grain = first; grain < end; ++grain) {
    double mean = 0;
    for (std::size_t point = 0; point < weights_.size(); ++point) {
      mean +=
          weights_[point] * ladder_.mean(level, places_[grain * weights_.size() + point] + load);
    }
    sum += grain + 1 == count_ ? mean * (grains_.last_size / grains_.size) : mean;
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

} // namespace fissura
