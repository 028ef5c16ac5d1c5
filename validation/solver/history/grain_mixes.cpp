#include "grain_mixes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fissura/base/progress.hpp"
#include "fissura/solver/steady/starts.hpp"
#include "load_spectrum.hpp"

namespace fissura {
namespace {

/// Mixes that are nearer than this differ by rounding alone.
constexpr double alike_angle = 1e-9;

using Blocks = std::vector<Timeline::Block>;

/// The stages of each load, if the loads are few; or else a proof test and what follows it.
std::vector<Blocks> sections_of(const Timeline& timeline) {
  constexpr std::size_t few_loads = 8;
  std::vector<Blocks> sections;
  for (const Timeline::Block& block : timeline.blocks) {
    for (const Timeline::Stage& stage : block.stages) {
      const auto same = std::ranges::find(sections, stage.load,
                                          [](const Blocks& own) { return own[0].stages[0].load; });
      const double duration = stage.duration * static_cast<double>(block.repeats);
      if (same != sections.end()) {
        same->front().stages[0].duration += duration;
      } else if (sections.size() < few_loads) {
        sections.push_back({{{{duration, stage.load}}}});
      } else if (timeline.tested > 0) {
        const auto end = timeline.blocks.begin() + static_cast<std::ptrdiff_t>(timeline.tested);
        return {{timeline.blocks.begin(), end}, {end, timeline.blocks.end()}};
      } else {
        return {};
      }
    }
  }
  return sections;
}

} // namespace

GrainMixes::GrainMixes(const Grains& grains, const TimedGrowth& timed,
                       std::vector<std::size_t> live, const std::vector<double>& slow)
    : grains_(grains), timed_(timed), live_(std::move(live)), whole_(live_.size()),
      slow_before_(live_.size() + 1, 0.0), sections_(sections_of(timed.timeline)),
      landmarks_(live_.size(), sections_.size() + 1) {
  std::partial_sum(slow.begin(), slow.end(), slow_before_.begin() + 1);
  for (const Timeline::Block& block : timed.timeline.blocks) {
    for (const Timeline::Stage& stage : block.stages) {
      for (const PerLoad& factors : {stage.load.factors.from, stage.load.factors.to}) {
        for (std::size_t row = 0; row < limits::loads; ++row) {
          for (std::size_t column = 0; column < limits::loads; ++column) {
            metric_[row][column] += factors[row] * factors[column];
          }
        }
      }
    }
  }
  constexpr double rounding = 1e-9;
  if (std::abs(grains.length(live_.back()) / grains.size - 1) > rounding) {
    search_landmarks(--whole_);
  }
  if (whole_ > 0) {
    search_landmarks(0);
    search_landmarks(whole_ - 1);
    fill_landmarks(0, whole_ - 1);
  }
  for (std::size_t place = 0; place < live_.size(); ++place) {
    std::ranges::sort(landmarks_[place]);
  }
}

double GrainMixes::product(const PerLoad& one, const PerLoad& other) const {
  double sum = 0;
  for (std::size_t load = 0; load < std::max<std::size_t>(grains_.by_load.size(), 1); ++load) {
    sum += one[load] * load_sum(metric_[load], other);
  }
  return sum;
}

double GrainMixes::residual(const PerLoad& own, double first, const PerLoad& one, double second,
                            const PerLoad& other) const {
  PerLoad left{};
  for (std::size_t load = 0; load < limits::loads; ++load) {
    left[load] = own[load] - first * one[load] - second * other[load];
  }
  return std::sqrt(std::max(product(left, left), 0.0) / product(own, own));
}

/// Its chord, which is 2 for opposite mixes.
double GrainMixes::angle(std::size_t one, std::size_t other) const {
  const PerLoad own = terms(one);
  const PerLoad second = terms(other);
  return residual(own, std::sqrt(product(own, own) / product(second, second)), second, 0, {});
}

bool GrainMixes::are_alike(std::size_t one, std::size_t other) const {
  return angle(one, other) < alike_angle;
}

/// By least squares. A mix that does not lie between the two is given to the nearer.
GrainMixes::Blend GrainMixes::blend(std::size_t place, std::size_t from, std::size_t to) const {
  constexpr double least_squared_sine = 1e-12; // Below it the two cannot be told apart.
  const PerLoad own = terms(place);
  const PerLoad one = terms(from);
  const PerLoad other = terms(to);
  const double ones = product(one, one);
  const double others = product(other, other);
  const double cross = product(one, other);
  const double on_one = product(own, one);
  const double on_other = product(own, other);
  const double determinant = ones * others - cross * cross;
  double first = (on_one * others - on_other * cross) / determinant;
  double second = (on_other * ones - on_one * cross) / determinant;
  if (determinant < least_squared_sine * ones * others || first < 0 || second < 0) {
    const bool is_nearer_first = on_one / std::sqrt(ones) >= on_other / std::sqrt(others);
    first = is_nearer_first ? std::sqrt(product(own, own) / ones) : 0;
    second = is_nearer_first ? 0 : std::sqrt(product(own, own) / others);
  }
  return {first, second, residual(own, first, one, second, other)};
}

double GrainMixes::share_between(std::size_t place, std::size_t from, std::size_t to) const {
  const Blend own = blend(place, from, to);
  const double second = own.second * toughest(to);
  return second / (own.first * toughest(from) + second);
}

void GrainMixes::search_landmarks(std::size_t place) {
  constexpr int bins_per_octave = 16;
  check_in();
  for (std::size_t section = 0; section < landmarks_.columns; ++section) {
    const Blocks& blocks = section < sections_.size() ? sections_[section] : timed_.timeline.blocks;
    landmarks_[place][section] = LoadSpectrum(timed_, blocks, terms(place), {bins_per_octave})
                                     .toughest(grains_.length(live_[place]));
  }
}

void GrainMixes::interpolate_landmarks(std::size_t from, std::size_t to) {
  for (std::size_t place = from + 1; place < to; ++place) {
    const Blend own = blend(place, from, to);
    for (std::size_t section = 0; section < landmarks_.columns; ++section) {
      landmarks_[place][section] =
          own.first * landmarks_[from][section] + own.second * landmarks_[to][section];
    }
  }
}

/// Those between two places that have theirs. A search reads the whole timeline, so they are
/// interpolated once that is seen to work. They are convex in the terms, so the middle is a fair
/// test.
void GrainMixes::fill_landmarks(std::size_t from, std::size_t to) {
  constexpr double tolerance = 1e-5;
  if (to - from < 2) {
    return;
  }
  double residual = 0;
  std::size_t middle = (from + to) / 2;
  double nearest_to_half = 0.5;
  for (std::size_t place = from + 1; place < to; ++place) {
    residual = std::max(residual, blend(place, from, to).residual);
    if (const double off = std::abs(share_between(place, from, to) - 0.5); off < nearest_to_half) {
      nearest_to_half = off;
      middle = place;
    }
  }
  middle = residual > tolerance ? (from + to) / 2 : middle;
  const Blend own = blend(middle, from, to);
  search_landmarks(middle);
  double miss = residual;
  for (std::size_t section = 0; section < landmarks_.columns; ++section) {
    const double guess =
        own.first * landmarks_[from][section] + own.second * landmarks_[to][section];
    miss = std::max(miss, std::abs(guess - landmarks_[middle][section]) / toughest(middle));
  }
  for (const auto& [first, last] : {std::pair(from, middle), std::pair(middle, to)}) {
    if (miss > tolerance) {
      fill_landmarks(first, last);
    } else {
      interpolate_landmarks(first, last);
    }
  }
}

/// Interpolation errs by the square of the angles to its two stations, and by what they leave over.
GrainMixes::Gap GrainMixes::gap(std::size_t from, std::size_t to) const {
  const double squared_angle = std::pow(angle(from, to), 2);
  Gap found{from, to, from, 0};
  double worst = 0;
  for (std::size_t place = from + 1; place < to; ++place) {
    constexpr double by_angle = 4; // A speed is far from linear in K. This is chosen.
    const double share = share_between(place, from, to);
    const double left_over = blend(place, from, to).residual;
    const double error =
        by_angle * share * (1 - share) * squared_angle + (left_over > alike_angle ? left_over : 0);
    if (error > worst) {
      worst = error;
      found.cut = place;
    }
  }
  constexpr double weight_of_any_grain = 0.02;
  const double slow = slow_before_[to] - slow_before_[from];
  found.harm =
      worst * (slow / std::max(slow_before_.back(), negligible_reach) +
               weight_of_any_grain * static_cast<double>(to - from) / static_cast<double>(whole_));
  return found;
}

std::vector<std::size_t> GrainMixes::stations(std::size_t most) const {
  if (whole_ < 2) {
    return std::vector<std::size_t>(whole_, 0);
  }
  std::vector<Gap> gaps{gap(0, whole_ - 1)};
  while (gaps.size() + 1 < most) {
    const auto worst = std::ranges::max_element(gaps, {}, &Gap::harm);
    if (worst->harm < alike_angle * alike_angle) {
      break;
    }
    const Gap later = gap(worst->cut, worst->to);
    *worst = gap(worst->from, worst->cut);
    gaps.insert(worst + 1, later);
  }
  std::vector<std::size_t> places{0};
  for (const Gap& own : gaps) {
    places.push_back(own.to);
  }
  return places;
}

std::vector<PerLoad> GrainMixes::sample() const {
  constexpr std::size_t few = 7;
  std::vector<PerLoad> mixes{terms(0)};
  std::size_t latest = 0;
  for (const std::size_t place : stations(few)) {
    if (!are_alike(latest, place)) {
      mixes.push_back(terms(latest = place));
    }
  }
  return mixes;
}

} // namespace fissura
