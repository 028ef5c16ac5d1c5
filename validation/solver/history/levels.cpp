// The errors here are estimates. Their weights are chosen, and are tested by the benchmark of
// random histories.

#include "levels.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "followers.hpp"

namespace fissura {
namespace {

constexpr std::array chain_levels{1, 2, 3, 4, 6, 8, 12, 16, 24};

/// A value that moves by more than this share of itself has no correct digit.
constexpr double unsettled = 0.3;

/// Once blending saves this share of the time, the truth may be any amount lower.
constexpr double most_time_saved = 0.1;

/// The logarithm of the slowing that makes up for the time that blending saves. Alike grains can
/// lock to a cycle, and then wait several times as long as those that come at random.
double log_slowing(double time_saved) {
  constexpr double if_locked = 6;
  return -std::log1p(-if_locked * std::min(time_saved, most_time_saved));
}

} // namespace

Levels::Levels(const Chain& chain, std::size_t sought)
    : chain_(chain), sought_(sought), has_atoms_(chain.problem.law.has_atoms()),
      is_listed_(chain.problem.law.is_listed()), sample_(chain.mixes.sample()),
      blending_(chain.timed, chain.problem.grains.size, sample_) {}

bool Levels::can_judge() const {
  constexpr std::size_t if_smooth = 3;
  constexpr std::size_t if_listed = 4;
  constexpr std::size_t with_atoms = 5;
  if (has_atoms_) {
    return passes_.size() >= with_atoms;
  }
  return passes_.size() >= (is_listed_ ? if_listed : if_smooth);
}

bool Levels::can_refine() const { return passes_.size() < chain_levels.size(); }

double Levels::work_after_next() const {
  constexpr double least_growth = 1.5;
  constexpr double most_growth = 4;
  const double growth = works_.back() / std::max(works_[works_.size() - 2], 1.0);
  return std::reduce(works_.begin(), works_.end()) +
         std::clamp(growth, least_growth, most_growth) * works_.back();
}

/// Whether the first levels differ by so much that the arrivals must rise steeply in time, as they
/// do where many grains take like times.
bool Levels::is_steep() const {
  return std::abs(value(sought_, 0) - value(sought_, 1)) > unsettled / 2 * value(sought_, 0);
}

void Levels::refine() {
  const int level = chain_levels[passes_.size()];
  if (passes_.size() == 2 && is_steep()) {
    spacing_ = TimeGrid::Spacing::close;
  }
  blending_.refine_to(level);
  const TimeGrid grid(chain_.timed.timeline, blending_.pieces(), sample_, level, spacing_);
  ChainPass found = pass_along(chain_, grid, level);
  passes_.push_back(std::move(found.values));
  works_.push_back(found.work);
  time_saved_ = 0;
  if (can_judge() && grid.blends) {
    time_saved_ = time_saved_by_blending(chain_, grid.pieces);
    find_sensitivities(grid, level);
  }
}

/// From a pass with slower growth, by as much as is in doubt, since a value near 1 does not move at
/// first. It is made again only if that or the value has changed much since.
void Levels::find_sensitivities(const TimeGrid& grid, int level) {
  constexpr double least_log_slowing = 0.01;
  const double slowed = std::max(log_slowing(time_saved_), least_log_slowing);
  constexpr double negligible_error = 1e-9; // As a share of the time.
  const double now = value(sought_, 0);
  const bool is_settled = std::abs(now - value(sought_, 1)) <= unsettled * std::abs(now);
  const bool still_holds =
      std::abs(now - when_sensed_) <= unsettled * std::abs(now) && slowed <= 2 * slowed_;
  if (time_saved_ + blending_.deviation() < negligible_error || still_holds ||
      (!is_settled && !sensitivities_.empty())) {
    return;
  }
  when_sensed_ = now;
  slowed_ = slowed;
  sensitivities_ = pass_along(chain_, grid, level, std::exp(slowed)).values;
  for (std::size_t index = 0; index < sensitivities_.size(); ++index) {
    const double own = value(index, 0);
    const double ratio = own == 0 ? 1 : sensitivities_[index] / own;
    constexpr double least_ratio = 1e-3;
    sensitivities_[index] = std::abs(std::log(std::max(ratio, least_ratio))) / slowed;
  }
}

/// For a smooth law the error falls as about the fourth power of the level, and the last change is
/// more than what is left. The one before guards against a change that is small by chance. Changes
/// that do not fall steadily come from steps in the arrivals, or from the corners of a listed law,
/// which lie anywhere in the cells; the last three then count in full.
double Levels::error_from_changes(std::size_t index) const {
  constexpr double by_last = 1.5;
  constexpr double by_earlier = 0.25;
  constexpr double steady_fall = 0.6;
  std::array<double, 4> changes{};
  bool is_steady = true;
  for (std::size_t back = 0; back < changes.size() && back + 1 < passes_.size(); ++back) {
    changes[back] = std::abs(value(index, back) - value(index, back + 1));
    is_steady = is_steady && (back == 0 || changes[back - 1] <= steady_fall * changes[back]);
  }
  if (!is_steady) {
    return by_last * (changes[0] + changes[1] + changes[2]);
  }
  if (is_listed_) {
    return by_last * changes[0] + changes[1] + by_earlier * changes[2];
  }
  return by_last * changes[0] + by_earlier * changes[1];
}

double Levels::grid_error(std::size_t index) const {
  const double last = value(index, 0);
  double error = error_from_changes(index);
  // With atoms the arrivals jump, and finer panels can be further out than coarse ones.
  constexpr double by_range = 2;
  for (std::size_t back = 1; has_atoms_ && back + 2 < passes_.size(); ++back) {
    error = std::max(error, by_range * std::abs(value(index, back) - last));
  }
  constexpr double if_unsettled = 5;
  return error > unsettled * last ? if_unsettled * std::max(error, std::abs(last)) : error;
}

/// Each panel's integrals are found apart, and neighbouring grains share a step. Finer levels do
/// little for either.
double Levels::least_error(std::size_t index) const {
  constexpr double at_certainty = 2e-5;
  constexpr double per_e_fold = 1e-5;
  const double size = std::abs(value(index, 0));
  return size == 0 ? 0 : size * (at_certainty + per_e_fold * std::abs(std::log(size)));
}

/// Blending puts the time out, by what it saves quick grains and by the straying of the clocks. A
/// stray clock moves each slow grain's exit either way, and there are more of those the more
/// sensitive the value is.
double Levels::blend_error(std::size_t index) const {
  constexpr double by_straying = 0.3;
  if (sensitivities_.empty()) {
    return 0;
  }
  const double sensitivity = sensitivities_[index];
  const double strayed = by_straying * blending_.deviation() * (1 + std::sqrt(sensitivity));
  // What a test catches depends on its own clocks too, whatever the speed afterwards.
  const double in_test = chain_.timed.timeline.tested > 0 ? strayed : 0;
  const double hastened =
      time_saved_ > most_time_saved ? 1 : -std::expm1(-log_slowing(time_saved_) * sensitivity);
  return std::abs(value(index, 0)) * (hastened + std::expm1(strayed * sensitivity) + in_test);
}

/// Where two loads vary apart, one grain may yield only on one day and the next only on another. A
/// blend lets the tip through in either order, and no change of speed shows how much that matters.
double Levels::order_error(std::size_t index) const {
  constexpr double by_straying = 2.5;
  const double own = std::clamp(value(index, 0), 0.0, 1.0);
  return by_straying * blending_.disputed_deviation() * own * std::min(1.0, 2 * (1 - own));
}

Judged Levels::judged(std::size_t index) const {
  return {value(index, 0), grid_error(index),
          least_error(index) + blend_error(index) + order_error(index)};
}

} // namespace fissura
