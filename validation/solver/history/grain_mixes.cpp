#include "grain_mixes.hpp"

#include <algorithm>
#include <cmath>

namespace fissura {
namespace {

/// Mixes that are this close differ by rounding alone.
constexpr double same_mix = 1e-11;

double largest_difference(const std::vector<double>& one, const std::vector<double>& other) {
  double largest = 0;
  for (std::size_t index = 0; index < one.size(); ++index) {
    largest = std::max(largest, std::abs(one[index] - other[index]));
  }
  return largest;
}

/// A stage for each load, which lasts as long as all that have it. It gives none for a
/// timeline that is too long for the chain.
std::vector<Timeline::Stage> total_under_each_load(const Timeline& timeline) {
  std::vector<Timeline::Stage> totals;
  if (!timeline.is_solvable()) {
    return totals;
  }
  for (const Timeline::Block& block : timeline.blocks) {
    for (const Timeline::Stage& stage : block.stages) {
      auto own = std::ranges::find(totals, stage.load, &Timeline::Stage::load);
      if (own == totals.end()) {
        own = totals.insert(own, {0, stage.load});
      }
      own->duration += stage.duration * static_cast<double>(block.repeats);
    }
  }
  return totals;
}

} // namespace

GrainMixes::GrainMixes(const Grains& grains, const TimedGrowth& timed)
    : grains_(grains), timeline_(timed.timeline) {
  // Under one load the size is in proportion to K, so one search serves each sign of it.
  const bool has_one_load = grains.by_load.size() <= 1;
  const double if_positive = Crossing(timed, grains.size, {1}).toughest();
  const double if_negative = Crossing(timed, grains.size, {-1}).toughest();
  for (std::size_t grain = 0; grain < grains.count(); ++grain) {
    const PerLoad terms = grains.terms(grain);
    if (has_one_load && grains.length(grain) == grains.size) {
      toughest_.push_back(std::abs(terms[0]) * (terms[0] < 0 ? if_negative : if_positive));
    } else {
      toughest_.push_back(Crossing(timed, grains.length(grain), terms).toughest());
    }
  }
  if (!has_one_load) {
    for (const Timeline::Stage& load : total_under_each_load(timeline_)) {
      loads_.push_back({load.load, timed.growth.crossable_ratio(grains.size, load.duration)});
    }
  }
}

std::vector<double> GrainMixes::landmarks(std::size_t grain) const {
  const PerLoad own = mix(grain);
  std::vector<double> found;
  for (const Reaching& load : loads_) {
    found.push_back(std::max(load.load.k(own).highest() * load.ratio, 0.0));
  }
  std::ranges::sort(found);
  // The size differs a little from the highest of them, since loads work together, and ramp.
  const double highest = found.empty() ? 1 : found.back();
  for (double& landmark : found) {
    landmark /= highest;
  }
  return found;
}

PerLoad GrainMixes::mix(std::size_t grain) const {
  PerLoad terms = grains_.terms(grain);
  for (double& term : terms) {
    term /= toughest_[grain];
  }
  return terms;
}

/// K at the ends of each stage, over the size. It is at most 1.
std::vector<double> GrainMixes::shape(std::size_t grain) const {
  const PerLoad own = mix(grain);
  std::vector<double> ends;
  for (const Timeline::Block& block : timeline_.blocks) {
    for (const Timeline::Stage& stage : block.stages) {
      const StageLoad::Ends k = stage.load.k(own);
      for (const double end : {k.from, k.to}) {
        // Below 0, a level K does nothing. A ramp is steeper for it, which counts as a logarithm.
        const double if_negative = stage.load.ramps() && end < 0 ? -std::log1p(-end) : 0;
        ends.push_back(end < 0 ? if_negative : end);
      }
    }
  }
  return ends;
}

std::vector<std::size_t> GrainMixes::whole_loaded_grains() const {
  std::vector<std::size_t> found;
  for (std::size_t grain = 0; grain < grains_.count(); ++grain) {
    if (toughest_[grain] > 0 && grains_.length(grain) == grains_.size) {
      found.push_back(grain);
    }
  }
  return found;
}

std::vector<PerLoad> GrainMixes::sample() const {
  constexpr std::size_t parts = 16;
  std::vector<PerLoad> mixes;
  for (std::size_t grain = 0; grain < grains_.count(); ++grain) {
    // The first loaded grain of each part.
    if (toughest_[grain] > 0 && grain * parts >= mixes.size() * grains_.count()) {
      mixes.push_back(mix(grain));
    }
  }
  return mixes;
}

bool GrainMixes::are_alike(std::size_t one, std::size_t other) const {
  return largest_difference(shape(one), shape(other)) < same_mix;
}

std::vector<std::size_t> GrainMixes::stations(int density) const {
  // At density 1, in K over the size. They are chosen: the second limits the cost of a noisy table.
  constexpr double spacing = 0.1;
  constexpr double most_intervals = 64;
  const std::vector<std::size_t> loaded = whole_loaded_grains();
  if (loaded.empty()) {
    return {};
  }
  std::vector<std::size_t> found{loaded.front()};
  const auto finish = [&] {
    found.push_back(loaded.back());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  };
  if (grains_.by_load.size() <= 1) { // The mix changes only with the sign of K.
    for (std::size_t index = 1; index < loaded.size(); ++index) {
      if ((mix(loaded[index])[0] < 0) != (mix(loaded[index - 1])[0] < 0)) {
        found.insert(found.end(), {loaded[index - 1], loaded[index]});
      }
    }
    return finish();
  }
  std::vector<double> drift{0};
  for (std::size_t index = 1; index < loaded.size(); ++index) {
    drift.push_back(drift.back() +
                    largest_difference(shape(loaded[index - 1]), shape(loaded[index])));
  }
  const double intervals = density * std::min(std::ceil(drift.back() / spacing), most_intervals);
  const double width = std::max(drift.back() / std::max(intervals, 1.0), same_mix);
  // The grain nearest to each multiple of the width is a station. So are both sides of a jump.
  const auto mark = [&](std::size_t index) {
    return std::floor((drift[index - 1] + drift[index]) / 2 / width);
  };
  for (std::size_t index = 1; index + 1 < loaded.size(); ++index) {
    if (mark(index + 1) > mark(index)) {
      found.push_back(loaded[index]);
    }
  }
  const double widest = std::max(width, spacing / density);
  return with_corners(finish(), widest * widest / 2); // As far as a gentle bend would stray.
}

/// The mix turns sharply where another stage comes to set the size, and at the corners of tables.
/// So between two stations, the grain that lies furthest from the line between them becomes one
/// too, if it is further than `tolerance`.
std::vector<std::size_t> GrainMixes::with_corners(const std::vector<std::size_t>& stations,
                                                  double tolerance) const {
  std::vector<std::size_t> found{stations[0]};
  for (std::size_t next = 1; next < stations.size(); ++next) {
    const std::size_t from = stations[next - 1];
    std::optional<std::size_t> corner;
    double furthest = tolerance;
    for (std::size_t grain = from + 1; grain < stations[next]; ++grain) {
      const double distance =
          toughest_[grain] > 0 ? distance_from_line(grain, from, stations[next]) : 0;
      if (distance > furthest) {
        corner = grain;
        furthest = distance;
      }
    }
    if (corner) {
      found.push_back(*corner);
    }
    found.push_back(stations[next]);
  }
  return found;
}

double GrainMixes::distance_from_line(std::size_t grain, std::size_t from, std::size_t to) const {
  const double share = share_between(grain, from, to);
  std::vector<double> nearest = shape(from);
  std::ranges::transform(nearest, shape(to), nearest.begin(),
                         [&](double first, double last) { return std::lerp(first, last, share); });
  return largest_difference(shape(grain), nearest);
}

// The nearest point of the straight line between them.
double GrainMixes::share_between(std::size_t grain, std::size_t from, std::size_t to) const {
  const std::vector<double> own = shape(grain);
  const std::vector<double> first = shape(from);
  const std::vector<double> last = shape(to);
  double along = 0;
  double whole = 0;
  for (std::size_t index = 0; index < own.size(); ++index) {
    along += (own[index] - first[index]) * (last[index] - first[index]);
    whole += (last[index] - first[index]) * (last[index] - first[index]);
  }
  return whole > 0 ? std::clamp(along / whole, 0.0, 1.0) : 0;
}

} // namespace fissura
